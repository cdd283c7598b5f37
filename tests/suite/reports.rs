//! The report, the error estimate and the schema. tests/browser/ opens reports in a browser.

use crate::common::{HEADLINE, Scratch, assert_close, solve};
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
    assert!(scratch.read("out/cases/0001/plots/length.svg").contains("size, mm"));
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

const SURFACE_CRACK: &str = "
    specimen = { kind = 'notched-beam', height = 10, thickness = 100, length = 200 }
    material = { young = '72 GPa', poisson = 0.33 }
    analysis.space = '3d'
    load = { stress = 100, ratio = 0, given_as = 'maximum' }
    crack = { shape = 'semi-elliptical', start = 2, aspect = 0.5 }
    growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }";

/// Newman and Raju give K_a = 7.30 and K_c = 5.75 MPa√m.
#[test]
fn a_surface_crack_has_its_a_and_c_and_their_k() {
    let scratch = Scratch::new(SURFACE_CRACK);
    scratch.ok("run model.toml -o out --set crack.end=2.2");
    let first: karb::Step =
        csv::Reader::from_path(scratch.path("out/steps.csv")).unwrap().deserialize().next().unwrap().unwrap();
    assert_close(first.depth_mm, 2.0, 1e-6);
    assert_close(first.c_mm, 4.0, 1e-6);
    assert_close(first.k_a_mpa_sqrt_m, 7.30, 0.03);
    assert_close(first.k_c_mpa_sqrt_m, 5.75, 0.03);

    let page = scratch.read("out/report.html");
    let digest = hex::encode(<sha2::Sha256 as sha2::Digest>::digest(SURFACE_CRACK));
    for words in ["<th>K_a ", "<th>mean K_I ", "fronts in the section", "0 cycles", &digest] {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("<th>largest K_II ") && !page.contains("<th>L_r"));
}

/// The point that keeps the quarter from drifting lies right ahead of the front.
#[test]
fn a_surface_crack_breaks_through_on_a_coarse_mesh() {
    let results = solve(
        SURFACE_CRACK,
        &["analysis.refinement=0.5", "specimen.thickness=40", "crack.start=7", "crack.aspect=0.8"],
    );
    assert_eq!(results.summary.events[0].kind, karb::EventKind::BreakThrough);
}

#[test]
fn flaws_have_the_semi_axes_that_they_were_given() {
    let block = "
        specimen = { kind = 'outline', thickness = 10, points = [[0, 0], [20, 0], [20, 20], [0, 20]] }
        material = { young = 72000, poisson = 0.33 }
        analysis = { space = '3d', refinement = 0.5 }
        load.apply = [{ on = 'top', traction = [0, 100, 0] }, { on = 'bottom', traction = [0, -100, 0] }]";
    let first = |flaw: &str| solve(block, &[&format!("crack.flaw=[{{ {flaw} }}]")]).steps.remove(0);
    for centre in ["10, 10, 0", "10, 10, 5", "0, 10, 5"] {
        let row =
            first(&format!("centre = [{centre}], normal = [0, 1, 0], axis = [1, 0, 0], semi_axes = [3, 2]"));
        assert_close(row.depth_mm, 2.0, 0.01);
        assert_close(row.c_mm, 3.0, 0.01);
        assert!(row.k_a_mpa_sqrt_m > row.k_c_mpa_sqrt_m, "{centre}");
    }
    assert_eq!(first("points = [[-1, 10, -6], [3, 10, -6], [3, 10, 6], [-1, 10, 6]]").c_mm, None);
}

#[test]
fn us_units_are_shown_and_the_si_files_stay() {
    let scratch = Scratch::new(HEADLINE);
    let run = "run model.toml --set crack.end=2.54";
    scratch.ok(&format!("{run} -o si"));
    let shown = scratch.ok(&format!("{run} -o us --set output.units=us"));
    assert_eq!(scratch.read("us/steps.csv"), scratch.read("si/steps.csv"));
    assert_eq!(shown, scratch.ok(&format!("{run} -o us --set output.units=us --resume")));
    assert!(shown.contains("at a = 0.1 in") && shown.contains("0 to 34.72 ksi"), "{shown}");

    let page = scratch.read("us/report.html");
    let checked = scratch.ok("check model.toml --set output.units=us");
    for text in
        [&shown, &checked, page.split("The model file").next().unwrap(), &scratch.read("us/plots/rate.svg")]
    {
        assert!(
            [" mm", "MPa·m", "MPa√m", " MPa ", "N·m", ", m/cycle"].iter().all(|unit| !text.contains(unit)),
            "{text}"
        );
    }

    let first = |file: &str, column: &str| {
        let table = scratch.read(file);
        let [names, row] = [0, 1].map(|line| table.lines().nth(line).unwrap().split(','));
        names.zip(row).find(|cell| cell.0 == column).unwrap().1.parse::<f64>().unwrap()
    };
    for (us, si, size) in [
        ("a_in", "a_mm", 25.4),
        ("k1_ksi_sqrt_in", "k1_mpa_sqrt_m", 1.098843),
        ("delta_j_ksi_in", "delta_j_mpa_m", 0.1751268),
        ("da_dn_in", "da_dn_m", 0.0254),
        ("t_stress_ksi", "t_stress_mpa", 6.894757),
    ] {
        assert_close(size * first("us/steps-us.csv", us), first("si/steps.csv", si), 1e-6);
    }
}

#[test]
fn a_view_replaces_only_an_untouched_view() {
    let scratch = Scratch::new(HEADLINE);
    scratch.ok("check model.toml --view");
    scratch.ok("check --view model.toml --set title=Second");
    let edited = scratch.read("model-view.html").replace("Second", "Mine");
    scratch.write("model-view.html", &edited);
    assert_eq!(scratch.karb("check model.toml --view").status, Some(2));
    assert!(scratch.read("model-view.html") == edited && edited.contains("Mine"));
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
