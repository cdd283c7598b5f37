//! Load histories.

use super::shared::{PANEL, assert_refused, workbook};
use crate::common::{Scratch, assert_close};

/// Forces in kN.
const FORCES: [f64; 12] = [2.5, 18.25, 6.5, 14.75, 4.25, 12.5, 3.5, 24.5, 1.25, 16.5, 8.25, 20.75];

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
