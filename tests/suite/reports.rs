//! The report, the error estimate and the schema. tests/browser.sh opens reports in a browser.

use crate::common::{HEADLINE, Scratch};
use serde_json::Value;

#[test]
fn a_title_with_markup_or_a_formula_stays_text() {
    let title = r#"=1+1 </title><img src=x> & "it""#;
    let scratch = Scratch::new(format!("{HEADLINE}[study]\n'crack.end' = [3]\ntitle = ['{title}']\n"));
    scratch.ok("study model.toml -o out");
    for page in ["out/report.html", "out/cases/0001/report.html"].map(|name| scratch.read(name)) {
        assert!(page.contains("&lt;img src=x&gt; &amp;") && !page.contains("<img"));
    }
    assert!(scratch.read("out/study.csv").contains("'=1+1"));
    assert_eq!(scratch.json("out/cases/0001/summary.json")["title"], title);
    assert!(scratch.read("out/cases/0001/plots/length.svg").contains("a, mm"));
}

/// K of an edge crack in bending at a/w = 0.4 has F = 1.2602, by independent finite elements.
#[test]
fn the_estimated_error_covers_the_true_one() {
    let scratch = Scratch::new(
        "specimen = { kind = 'notched-beam', height = 10, thickness = 1 }
         material = { young = 70000, poisson = 0.3 }
         analysis.refinement = 0.5
         load.bending = '1 N*m'
         crack.start = 4",
    );
    scratch.ok("run model.toml -o out --converge");
    let estimate = &scratch.json("out/summary.json")["convergence"][0];
    let exact = (1.2602_f64 * 60.0).powi(2) * std::f64::consts::PI * 0.004 / 70e3;
    let (value, error) = (estimate["value"].as_f64().unwrap(), estimate["error"].as_f64().unwrap());
    assert!((value - exact).abs() <= error && error < 0.02 * exact, "{estimate} against {exact}");
}

fn assert_described(item: &toml_edit::Item, schema: &Value, whole: &Value, path: &str) {
    let schema = schema["$ref"].as_str().map_or(schema, |target| whole.pointer(&target[1..]).unwrap());
    let (Some(table), Some(properties)) = (item.as_table_like(), schema["properties"].as_object()) else {
        return;
    };
    for (key, inner) in table.iter() {
        let path = format!("{path}.{key}");
        assert_described(
            inner,
            properties.get(key).unwrap_or_else(|| panic!("{path} is not in the schema")),
            whole,
            &path,
        );
    }
}

#[test]
fn the_schema_knows_every_key_of_the_examples_as_they_are_run() {
    let schema: Value = serde_json::from_str(&Scratch::new("").ok("print schema")).unwrap();
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models")).unwrap();
    for path in files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "toml"))
    {
        let document: toml_edit::DocumentMut = karb::Model::open(&path).unwrap().to_toml().parse().unwrap();
        assert_described(document.as_item(), &schema, &schema, &path.display().to_string());
    }
}
