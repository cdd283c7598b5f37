//! Tables of lives.

use super::shared::{assert_refused, workbook};
use crate::common::{Outcome, Scratch};

const HEADER: &str = "Stress amplitude (MPa),Cycles";
/// Six failures, whose line by least squares is log10 N = 42.801 − 14.826 log10 S.
const FAILURES: [(u32, u32); 6] =
    [(340, 152_000), (340, 231_000), (325, 305_000), (325, 420_000), (310, 610_000), (310, 890_000)];

/// A line for each failure, from a pattern in which `{i}`, `{s}` and `{n}` are its number, stress and life, and
/// `{k}` is the life in thousands.
fn failures(pattern: &str) -> String {
    let mut text = String::new();
    for (index, (stress, life)) in FAILURES.into_iter().enumerate() {
        let mut line = format!("{pattern}\n");
        for (key, value) in [("{i}", index as u32 + 1), ("{s}", stress), ("{n}", life), ("{k}", life / 1000)]
        {
            line = line.replace(key, &value.to_string());
        }
        text += &line;
    }
    text
}

fn plain() -> String {
    format!("{HEADER}\n{}", failures("{s},{n}"))
}

/// The failures and one run-out, with a third column.
fn with_outcomes(header: &str, failed: &str, ran_out: &str) -> String {
    format!("{HEADER},{header}\n{}280,3456789,{ran_out}\n", failures(&format!("{{s}},{{n}},{failed}")))
}

fn fit_lives(data: impl AsRef<[u8]>, flags: &str) -> Outcome {
    let scratch = Scratch::new("");
    scratch.write("data", data);
    scratch.karb(format!("fit data --law wohler -o out {flags}").trim())
}

/// Asserts that the six failures were fitted and nothing else, and returns the warnings.
#[track_caller]
fn assert_line(data: impl AsRef<[u8]>, flags: &str) -> String {
    let Outcome { stdout, stderr, .. } = fit_lives(&data, flags);
    let shown = String::from_utf8_lossy(data.as_ref());
    assert!(stdout.contains("a = 42.801") && stdout.contains("m = 14.82"), "{shown}{stdout}{stderr}");
    stderr.lines().filter(|line| line.starts_with("warning")).collect()
}

#[test]
fn tables_of_lives_read_alike_and_without_a_warning() {
    let details: String = ('A'..='Z').map(|name| format!("Gauge {name},12\n")).collect();
    for data in [
        format!("{details}Material,Steel\n{}", plain()),
        format!("Specimen,{HEADER},Runout,Remarks\n{}", failures("S{i},{s},{n},no,checked")),
        format!("Run,Time (s),Force (N),{HEADER},R\n{}", failures("{i},{k},9{s},{s},{n},R=-1")),
        format!("#,{HEADER}\n{}", failures("#{i},{s},{n}")),
        format!("# stress_MPa cycles\n{}", failures("{s} {n}")),
        format!("Stress amplitude (MPa) Cycles to failure\n{}", failures("{s} {n}")),
        format!("| Stress (MPa) | N |\n|---|---|\n{}", failures("| {s} | {n} |")),
        format!("Steel bars\nS,N\nMPa,-\n{}", failures("{s},{n}")),
        format!("sep=;\nProbe;Spannung [N/mm²];Lastspiele\n{}", failures("P{i};{s},0;{k}.000")),
        format!("{HEADER}\n{}", failures("{s}.0,\"{k},000\"")),
        format!("{HEADER}\n{}", failures("{s},{k} 000")),
        format!("{HEADER}\n{}", failures("{s},{k}'000")),
        format!("{HEADER}\n{}", failures("{s},{k}×10³")),
        failures(&format!("{HEADER}\n{{s}},{{n}}\n")),
    ] {
        assert_eq!(assert_line(&data, ""), "", "{data}");
    }
}

#[test]
fn a_mark_in_cycles_stands_for_thousands_unless_the_file_contradicts_that() {
    for (delimiter, mark) in [(";", "."), ("\t", ",")] {
        let rows = failures(&format!("{{s}}{delimiter}{{k}}{mark}000"));
        let warnings = assert_line(format!("{}\n{rows}", HEADER.replace(',', delimiter)), "");
        assert!(warnings.contains("read as 152000"), "{warnings}");
    }
    let contradicted = format!("{HEADER}\n{}", failures("{s}.5,{k}.000"));
    assert_refused(&fit_lives(contradicted, ""), "decimals or thousands");
    let unquoted = format!("{HEADER}\n{}", failures("{s},{k},000"));
    assert_refused(&fit_lives(unquoted, ""), "a comma may stand inside a number");
}

#[test]
fn every_row_that_is_left_out_is_named_by_its_line() {
    let rows = failures("S{i},{s},{n}");
    for (body, line) in [
        (format!("S0,n/a,21500\n{rows}"), "line 2"),
        (format!("\nS0,,21500\n{rows}"), "line 3"),
        (format!("{rows}Mean,325,434667\n"), "data:8"),
        (format!("{rows},1950,2608000\n"), "data:8"),
        (format!("{rows}\nTested by,AB\n"), "data:9"),
        (rows.replace("S3", "Subtotal,680,383000\nS3"), "data:4"),
        (rows.replace("S6", "S9,invalid,invalid\nS6"), "data:7"),
    ] {
        let warnings = assert_line(format!("Specimen,{HEADER}\n{body}"), "");
        assert!(warnings.contains(line), "{body}{warnings}");
    }

    let flags_first = format!("Runout,{HEADER}\n{}Pages,1\n", failures("no,{s},{n}"));
    assert!(assert_line(flags_first, "").contains("data:8"));
}

#[test]
fn what_cannot_be_read_is_refused_for_its_real_cause() {
    for (data, cause) in [
        (plain().replace("340,152", "about 340,152"), "`about 340`"),
        (format!("{HEADER}\n{}", failures("{s} MPa,{n}")), "`340 MPa`"),
        (plain().replace("Cycles", "log N"), "a logarithm"),
        (plain() + "Stress amplitude (ksi),Cycles\n40,1000\n45,900\n50,800\n", "data:8"),
        (with_outcomes("Notes", "ok", "").replace("305000,ok", "305000,\"5 mm"), "quotation mark"),
        (with_outcomes("Status", "1", "0"), "--column failed=3"),
        (with_outcomes("Runout", "1", "0"), "--column failed="),
        (with_outcomes("Runout", "no", "perhaps"), "`perhaps`"),
        (with_outcomes("Runout,Notes", "no,", "no,run-out"), "another that it ran out"),
    ] {
        assert_refused(&fit_lives(data, ""), cause);
    }
}

#[test]
fn run_outs_are_known_however_they_are_marked() {
    let mut files = Vec::new();
    for (header, failed, ran_out) in [
        ("fracture", "True", "False"),
        ("Broken", "1", "0"),
        ("Failure", "x", ""),
        ("Failed", "T", "F"),
        ("Run out", "", "*"),
        ("Durchläufer", "nein", "ja"),
        ("Result", "failed", "not failed"),
        ("Status", "F", "RO"),
        ("Status (1 = failed)", "1", "0"),
        ("Notes", "ok", "Test stopped at 3e6 cycles"),
    ] {
        files.push(with_outcomes(header, failed, ran_out));
    }
    for life in [">3e6", "> 3 456 789", "3456789+", "3456789*", "3e6 (run-out)", "10000000"] {
        files.push(format!("{}280,{life}\n", plain()));
    }
    files.push(plain() + "280,2000000\n280,2001520\n");

    for data in files {
        assert!(assert_line(&data, "").contains("ran out"), "{data}");
    }
    assert_line(with_outcomes("fracture", "True", "False"), "--column runout=fracture");
    assert_line(with_outcomes("Status", "1", "0"), "--column failed=Status");
}

#[test]
fn a_failure_that_only_looks_like_a_run_out_is_fitted() {
    for (data, is_doubted) in [
        (plain() + "280,2000000\n", true),
        (with_outcomes("Flag", "0", "1"), true),
        (with_outcomes("Notes", "", "retest of a run-out"), true),
        (with_outcomes("Runout", "0", "0").replace("3456789", "10000000"), false),
    ] {
        let outcome = fit_lives(&data, "");
        assert!(outcome.stdout.contains("points         7"), "{data}{}", outcome.stdout);
        assert_eq!(outcome.stderr.contains("warning"), is_doubted, "{data}{}", outcome.stderr);
    }
}

#[test]
fn the_sheet_with_the_table_is_found_or_picked() {
    let notes = ("Notes", "Width,200\nThickness,2");
    let sizes = ("Sizes", "Width,Thickness\n200,2\n201,2\n199,2");
    let table = with_outcomes("Fracture", "TRUE", "FALSE");
    let warnings = assert_line(workbook(&[notes, sizes, ("Steel", &table)]), "");
    assert!(!warnings.contains("--sheet"), "{warnings}");

    let other = plain().replace("340", "400");
    assert!(assert_line(workbook(&[("Steel", &table), ("Brass", &other)]), "").contains("--sheet \"Brass\""));
    let both = workbook(&[("Brass", &other), ("Steel", &table)]);
    assert_line(&both, "--sheet steel");
    assert_line(&both, "--sheet 2");
    assert_refused(&fit_lives(&both, "--sheet Iron"), "\"Brass\", \"Steel\"");
    assert_refused(&fit_lives(plain(), "--sheet 2"), "has no sheets");
}

#[test]
fn a_workbooks_numbers_are_exact_and_its_dates_are_none() {
    // As text, 152.001 cycles would be 152,001.
    let short_lives = format!("{HEADER}\n{}", failures("{s},{k}.001"));
    let printed = fit_lives(workbook(&[("Steel", &short_lives)]), "").stdout;
    assert!(printed.contains("a = 39.80"), "{printed}");

    let dated = plain().replace("325,305", "DATE,305");
    assert_refused(&fit_lives(workbook(&[("Steel", &dated)]), ""), "(date");
}

#[test]
fn rows_that_are_marked_invalid_are_left_out() {
    for (header, good, bad) in
        [("Valid", "Yes", "No"), ("Valid?", "1", "0"), ("Exclude", "", "x"), ("Notes", "", "invalid")]
    {
        let warnings = assert_line(with_outcomes(header, good, bad), "");
        assert!(warnings.contains("line 8: left out, as marked"), "{warnings}");
    }
    for (header, good, bad) in
        [("Valid", "Yes", "B"), ("Valid", "0", "0"), ("Notes", "", "perhaps an outlier")]
    {
        let outcome = fit_lives(with_outcomes(header, good, bad), "");
        assert!(outcome.stdout.contains("points         7"), "{}{}", outcome.stdout, outcome.stderr);
        assert!(outcome.stderr.contains("kept, though"), "{}", outcome.stderr);
    }
}
