//! Files as test machines and spreadsheets write them.
//!
//! Each file is made here from one of three sets of numbers, and must read as their plain table does.

use crate::common::{Outcome, Scratch, assert_close};
use rust_xlsxwriter::{Format, Workbook};

const HEADER: &str = "Stress amplitude (MPa),Cycles";
/// Six failures, whose line by least squares is log10 N = 42.801 − 14.826 log10 S.
const FAILURES: [(u32, u32); 6] =
    [(340, 152_000), (340, 231_000), (325, 305_000), (325, 420_000), (310, 610_000), (310, 890_000)];
/// Forces in kN.
const FORCES: [f64; 12] = [2.5, 18.25, 6.5, 14.75, 4.25, 12.5, 3.5, 24.5, 1.25, 16.5, 8.25, 20.75];
/// The cycles at 5, 6, 7 … mm in the panel, by Paris's law with C = 1e-10, m = 3 and Feddersen's K.
const CYCLES: [u32; 6] = [0, 4401, 7814, 10558, 12824, 14735];

const PANEL: &str = "specimen = { kind = 'middle-tension', width = 200, thickness = 2 }
    material = { young = '72 GPa', poisson = 0.33 }
    crack = { start = 5, end = 8 }
    growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }
";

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

#[track_caller]
fn assert_refused(outcome: &Outcome, cause: &str) {
    assert!(outcome.status == Some(2) && outcome.stderr.contains(cause), "{cause}: {}", outcome.stderr);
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

/// A workbook from sheets that are given as CSV. Each table starts at B2, and holds its numbers as numbers.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (1..).zip(text.lines()) {
            for (column, cell) in (1..).zip(line.split(',')) {
                match (cell.parse::<f64>(), cell) {
                    (Ok(number), _) => sheet.write(row, column, number),
                    (_, "TRUE" | "FALSE") => sheet.write(row, column, cell == "TRUE"),
                    (_, "DATE") => {
                        sheet.write_with_format(row, column, 45296, &Format::new().set_num_format("d-mmm"))
                    }
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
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

/// A line for each force, from a pattern with `{t}` and `{f}`.
fn forces(pattern: &str) -> String {
    let line = |(time, force): (usize, &f64)| {
        pattern.replace("{t}", &(time / 2).to_string()).replace("{f}", &force.to_string()) + "\n"
    };
    FORCES.iter().enumerate().map(line).collect()
}

fn panel_under(history: impl AsRef<[u8]>, keys: &str) -> Scratch {
    let scratch = Scratch::new(format!("{PANEL}[load]\nforce = '1 kN'\nhistory = 'history'\n{keys}"));
    scratch.write("history", history);
    scratch
}

/// Rainflow counting and Paris's law with Feddersen's K give 28,705 blocks.
#[test]
fn histories_from_test_machines_give_the_same_life() {
    let section =
        "\nData Acquisition\t\t\tTime:\t3.1\ts\t2/1/2020 8:05:03 AM\nTime\tAxial Force\tStroke\ns\tkN\tmm\n";
    let rows = forces("{t}.5\t{f}\t0.2");
    let later = format!("{}3.5\t3.5\t", section.replace("3.1", "6.1"));
    let sections =
        format!("MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n{section}{}", rows.replace("3.5\t3.5\t", &later));
    let german =
        format!("Datum\t1.2.2020\nBreite\t200,1\n\nZeit\tCh 1 Kraft\ns\tkN\n{}", rows.replace('.', ","));
    let named = format!(
        "\"Test: HCF\"\n\n\"CycleCount \",\"Axial Force \"\n\"cycles\",\"kN\"\n{}",
        forces("{t},{f}")
    );
    let stamped =
        format!("Operator,AB\nWidth,200\nGain,3\n\nTime,Load\n{}", forces("2020-01-02 12:00:0{t},{f}"));
    let book = workbook(&[("Warm-up", "load\n1\n5\n2\n4"), ("Flight", &forces("{f}"))]);

    for (history, keys) in [
        (sections.into_bytes(), "column = 2"),
        (german.into_bytes(), "column = 'Ch 1 Kraft'"),
        (named.clone().into_bytes(), "column = 'Axial Force'"),
        (named.into_bytes(), ""),
        (stamped.into_bytes(), ""),
        (forces("{t},5 {f}").replace('.', ",").into_bytes(), ""),
        (book, "sheet = 'Flight'"),
    ] {
        let scratch = panel_under(&history, keys);
        let outcome = scratch.karb("run model.toml -o out");
        let shown = String::from_utf8_lossy(&history);
        assert!(
            outcome.status == Some(0) && !outcome.stderr.contains("warning"),
            "{shown}{}",
            outcome.stderr
        );
        assert_close(scratch.json("out/summary.json")["life_blocks"].as_f64(), 28_705.0, 2e-3);
    }
}

#[test]
fn no_point_of_a_history_is_lost_in_silence() {
    let column = format!("load\n{}", forces("{f}"));
    for (history, keys, cause) in [
        (column.replace("\n6.5", "\nOVER"), "", "history:4"),
        (column.replace("\n2.5", "\nNaN"), "", "history:2"),
        (format!("Force,Force\n{}", forces("{f},{f}")), "column = 'Force'", "several columns Force"),
        ("t;F\n1;950\n2;1.250\n3;400\n4;2.100\n".into(), "", "decimals or thousands"),
    ] {
        assert_refused(&panel_under(history, keys).karb("check model.toml"), cause);
    }
    for (history, line) in [
        (column.replace("\n2.5", "\n2..5"), "history:2"),
        (format!("Time,Load\n{}Samples,12\n", forces("12:00:0{t},{f}")), "history:14"),
    ] {
        let printed = panel_under(history, "").ok("check model.toml");
        assert!(printed.contains(&format!("{line} is not data")), "{printed}");
    }
}

/// A line for each reading, from a pattern with `{n}` and `{a}`.
fn readings(pattern: &str) -> String {
    let line = |(length, cycles): (u32, u32)| {
        pattern.replace("{n}", &cycles.to_string()).replace("{a}", &length.to_string()) + "\n"
    };
    (5..).zip(CYCLES).map(line).collect()
}

fn fit_record(data: &str) -> (Scratch, Outcome) {
    let scratch = Scratch::new(format!("{PANEL}load = {{ stress = 100, ratio = 0, given_as = 'maximum' }}"));
    scratch.write("data", data);
    let outcome = scratch.karb("fit data --model model.toml --law paris -o out");
    (scratch, outcome)
}

#[test]
fn records_of_crack_length_give_their_constants_back() {
    for data in [
        format!(
            "Specimen,MT-4\nWidth (mm),200\nPmax (kN),40\n\nCycles,Crack length (mm)\n{}",
            readings("{n},{a}")
        ),
        format!("Cycles,Force (N),Crack length (mm),COD (mm)\n{}", readings("{n},400{a},{a},0.{a}")),
        format!("Specimen,Cycles,a (mm)\n{}", readings("A,{n},{a}\nB,{n},{a}")),
        format!("a (mm),1,2\n{}", readings("{a},{n},{n}")),
        "Cycles;a [mm]\n0;5\n4.401;6\n7.814;7\n10.558;8\n12.824;9\n14.735;10\n".into(),
    ] {
        let (scratch, outcome) = fit_record(&data);
        assert_eq!(outcome.status, Some(0), "{data}{}", outcome.stderr);
        let fit = &scratch.json("out/summary.json")["fit"];
        assert_close(fit["c"].as_f64(), 1e-10, 0.06);
        assert_close(fit["m"].as_f64(), 3.0, 0.01);
    }
}

#[test]
fn a_record_of_something_else_is_refused() {
    for (header, cause) in [
        ("Cycles,Crack extension (mm)", "growth from some earlier length"),
        ("Cycles,Δa (mm)", "growth from some earlier length"),
        ("Cycles,Total crack length (mm)", "tip to tip"),
        ("CycleCount,Crack length\nsegments,mm", "half cycles"),
        ("kcycles,a (mm)", "a multiple"),
        ("Time (s),a (mm)", "which column holds the cycles"),
        ("Cycles,Displacement (mm)", "which column holds the length"),
    ] {
        assert_refused(&fit_record(&format!("{header}\n{}", readings("{n},{a}"))).1, cause);
    }
}

/// The model has R = 0 and 100 MPa, which is 40 kN.
#[test]
fn a_ratio_or_a_load_beside_the_lengths_must_be_the_models() {
    let warnings = |headers: &str, cells: &str| {
        let rows = readings(&format!("{{n}},{{a}},{cells}"));
        let (_, outcome) = fit_record(&format!("Cycles,a (mm),{headers}\n{rows}"));
        assert_eq!(outcome.status, Some(0), "{headers}{}", outcome.stderr);
        outcome.stderr
    };

    let agreeing = "R,Pmax (kN),Pmin (N),Load,Stress amplitude (MPa),Frequency (Hz),Opening load (kN)";
    let printed = warnings(agreeing, "0.005,40.2,{a},40,50,{a},{a}");
    assert!(!printed.contains("warning"), "{printed}");

    let printed = warnings("R,Pmax (kN),Force range (kN),Max stress (MPa),Load", "0.5,{a},20,50,33");
    for conflict in [
        "\"R\" is 0.5, but every ΔK was found with the model's R = 0",
        "\"Pmax (kN)\" varies from 5 to 10",
        "\"Force range (kN)\" is 20, but every ΔK was found with the model's load, from 0 to 40000 N",
        "\"Max stress (MPa)\" is 50",
        "\"Load\" is 33",
    ] {
        assert!(printed.contains(conflict), "{conflict}: {printed}");
    }
}

/// What `karb check` says of a history that it accepts.
#[track_caller]
fn checked(history: &str, keys: &str) -> String {
    panel_under(history, keys).ok("check model.toml")
}

#[test]
fn peaks_and_valleys_side_by_side_are_one_history() {
    let rows = |pattern: &str| -> String {
        let line = |(index, pair): (usize, &[f64])| {
            let line = pattern.replace("{i}", &index.to_string()).replace("{v}", &pair[0].to_string());
            line.replace("{p}", &pair[1].to_string()) + "\n"
        };
        FORCES.chunks(2).enumerate().map(line).collect()
    };
    let scratch = panel_under(format!("Cycle,Min load,Max load\n{}", rows("{i},{v},{p}")), "");
    let printed = scratch.ok("run model.toml -o out");
    assert!(printed.contains("column 2 \"Min load\" and column 3 \"Max load\" in turn"), "{printed}");
    assert_close(scratch.json("out/summary.json")["life_blocks"].as_f64(), 28_705.0, 2e-3);

    let from_zero = format!("Peak,Valley\n{}", rows("{p},0"));
    assert!(checked(&from_zero, "").contains("12 points"));
    assert!(checked(&from_zero, "column = 1").contains("only one extreme"));
    assert!(checked(&rows("{p}\t0"), "").contains("only one extreme"));
    assert!(checked(&format!("Range,Mean\n{}", rows("{p},0")), "").contains("whole cycles"));
    assert!(checked(&format!("Load,Cycles\n{}", rows("{p},100")), "").contains("read once"));

    let limits = checked(&format!("Load,Max,Min\n{}", forces("{f},30,0")), "");
    assert!(limits.contains("read from column 1 \"Load\"") && !limits.contains("warning"), "{limits}");

    for (history, cause) in [
        ("max,min,cycles\n1,0,10\n0.5,0,100\n0.8,0,1000\n", "blocks = ["),
        ("max,min\n3,0\n1,2\n2,0\n", "history:3"),
    ] {
        assert_refused(&panel_under(history, "").karb("check model.toml"), cause);
    }
}

#[test]
fn no_count_sum_or_gap_of_a_history_passes_in_silence() {
    let (column, timed) = (forces("{f}"), format!("Time,Load\n{}", forces("{t},{f}")));
    let sum: f64 = FORCES.iter().sum();
    for (history, points, warning) in [
        (format!("{timed}\n,{sum}\n"), 12, "line 15: left out"),
        (format!("{timed},7\n"), 13, "line 14: read as a load"),
        (format!("{column}{sum}\n"), 13, "line 13: read as a load"),
        (format!("12\n{column}"), 13, "line 1: 12 was read as a load"),
        (column.replace("\n6.5", "\n"), 11, "line 3: empty"),
        (column.replace("\n6.5", "\n  "), 11, "line 3: empty"),
    ] {
        let printed = checked(&history, "");
        assert!(printed.contains(warning) && printed.contains(&format!("of {points} points")), "{printed}");
    }

    for history in [format!("12.0\n{column}"), forces("{f}\n"), timed.replace("\n3,3.5", "\n\n3,3.5")] {
        let printed = checked(&history, "");
        assert!(!printed.contains("warning"), "{history}{printed}");
    }
    assert_refused(&panel_under(column.replace("\n6.5", "\n\"\""), "").karb("check model.toml"), "history:3");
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
