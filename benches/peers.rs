//! `cargo bench`: times `benches/programs` as whole processes, beside whichever peers are installed,
//! then shows how cost grows with size. `cargo bench -- WORD…` keeps the programs and peers so named.
//!
//! A ratio is a peer's time over ours: first net of each system's start-up, then for the whole run.
//! Runs alternate between the systems, and each figure is a median. Every output is checked against
//! the `;; prints` line of its program. Peak memory needs GNU `time`.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const RUNS: usize = 3;
/// Start-up is taken off every time, so it is measured more closely.
const STARTUP_RUNS: usize = 15;
const SICP: &[&str] = &[env!("CARGO_BIN_EXE_sicp"), "-q", "{}"];

/// Each peer's name and command line, with `{}` for the program.
const PEERS: [(&str, &[&str]); 7] = [
    ("mit", &["mit-scheme", "--quiet", "--no-init-file", "--load", "{}", "--eval", "(exit)"]),
    ("model", &[env!("CARGO_BIN_EXE_sicp"), "--model", "-q", "{}"]),
    ("racket", &["plt-r5rs", "--no-prim", "{}"]),
    ("petite", &["petite", "--script", "{}"]),
    ("guile-vm", &["env", "GUILE_JIT_THRESHOLD=-1", "guile", "{}"]),
    ("guile", &["guile", "{}"]),
    ("chez", &["chezscheme", "--script", "{}"]),
];

/// Each file of `benches/growth`, with the smaller of the two sizes to run it at.
const GROWTH: [(&str, usize); 4] =
    [("round-trip", 100_000), ("heap-tree", 10_000), ("live-heap", 1_000_000), ("deep-call-cc", 100_000)];

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    mebibytes: Option<f64>,
}

/// Runs a command once; `None` if it cannot run, or prints anything but `expected`.
fn run(command: &[&str], program: &Path, expected: &str, measures_memory: bool) -> Option<Cost> {
    let timer: &[&str] = if measures_memory { &["time", "-f", "%M"] } else { &[] };
    let mut words =
        timer.iter().chain(command).map(|&word| if word == "{}" { program.as_os_str() } else { word.as_ref() });
    let start = Instant::now();
    let output = Command::new(words.next()?).args(words).stdin(Stdio::null()).output().ok()?;
    let seconds = start.elapsed().as_secs_f64();
    let kibibytes = String::from_utf8_lossy(&output.stderr).lines().last().and_then(|line| line.parse::<f64>().ok());
    (String::from_utf8_lossy(&output.stdout).trim() == expected)
        .then_some(Cost { seconds, mebibytes: kibibytes.map(|kibibytes| kibibytes / 1024.0) })
}

fn measure(commands: &[&[&str]], program: &Path, expected: &str, runs: usize) -> Vec<Option<Cost>> {
    // This first run also lets Guile fill its cache of compiled files.
    let round = |measures_memory| -> Vec<Option<Cost>> {
        commands.iter().map(|command| run(command, program, expected, measures_memory)).collect()
    };
    let (first, rounds): (_, Vec<_>) = (round(true), (0..runs).map(|_| round(false)).collect());
    let median = |index: usize| {
        let mut seconds: Vec<f64> =
            rounds.iter().map(|round| round[index].map(|cost| cost.seconds)).collect::<Option<_>>()?;
        seconds.sort_by(f64::total_cmp);
        Some(Cost { seconds: seconds[runs / 2], mebibytes: first[index].and_then(|cost| cost.mebibytes) })
    };
    (0..commands.len()).map(median).collect()
}

fn memory(cost: Option<Cost>) -> String {
    cost.and_then(|cost| cost.mebibytes).map_or("-".to_owned(), |mebibytes| format!("{mebibytes:.0}"))
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(name)
}

/// The items that the command line names, or all if it names none of them.
fn chosen<T>(items: impl IntoIterator<Item = T>, name: fn(&T) -> String) -> Vec<T> {
    let (named, others): (Vec<T>, Vec<T>) =
        items.into_iter().partition(|item| std::env::args().any(|word| word == name(item)));
    if named.is_empty() { others } else { named }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().display().to_string()
}

fn race() -> Option<()> {
    let startup = folder("programs").join("startup.scm");
    let paths = folder("programs").read_dir().ok()?.flatten().map(|entry| entry.path());
    let mut programs = chosen(paths.filter(|path| *path != startup), |path| stem(path));
    programs.sort();
    let mut peers = chosen(PEERS, |(name, _)| (*name).to_owned());
    // The model evaluator would double the time that all this takes.
    peers.retain(|&(name, _)| name != "model" || std::env::args().any(|word| word == name));
    peers.retain(|(_, command)| run(command, &startup, "3", false).is_some());
    let commands: Vec<&[&str]> = [SICP].into_iter().chain(peers.iter().map(|&(_, command)| command)).collect();
    let starts: Vec<Cost> = measure(&commands, &startup, "3", STARTUP_RUNS).into_iter().collect::<Option<_>>()?;
    let names: String = peers.iter().map(|(name, _)| format!(" {name} |")).collect();
    println!("| program | sicp ms |{names} MiB: sicp | {} |", peers.first().map_or("-", |(name, _)| name));
    println!("| --- |{}", " ---: |".repeat(3 + peers.len()));
    let mut all_ratios: Vec<Vec<[f64; 2]>> = vec![Vec::new(); peers.len()];
    let cell = |[net, whole]: [f64; 2]| format!(" {net:.2} ({whole:.2}) |");
    for program in programs {
        let text = std::fs::read_to_string(&program).ok()?;
        let costs = measure(&commands, &program, text.lines().find_map(|line| line.strip_prefix(";; prints "))?, RUNS);
        let own = costs[0]?;
        print!("| {} | {:.0} |", stem(&program), 1000.0 * own.seconds);
        for ((cost, start), all) in costs[1..].iter().zip(&starts[1..]).zip(&mut all_ratios) {
            let net = |seconds: f64| (seconds - start.seconds) / (own.seconds - starts[0].seconds);
            let ratios = cost.map(|cost| [net(cost.seconds), cost.seconds / own.seconds]);
            let usable = ratios.filter(|[net, _]| *net > 0.0);
            all.extend(usable);
            print!("{}", usable.map_or(if cost.is_some() { " too short |" } else { " fails |" }.to_owned(), cell));
        }
        println!(" {} | {} |", memory(Some(own)), memory(costs.get(1).copied().flatten()));
    }
    let mean = |all: &[[f64; 2]], which: usize| {
        (all.iter().map(|ratios| ratios[which].ln()).sum::<f64>() / all.len() as f64).exp()
    };
    let means: String = all_ratios.iter().map(|all| cell([mean(all, 0), mean(all, 1)])).collect();
    let times: String = starts.iter().map(|start| format!(" {:.1} |", 1000.0 * start.seconds)).collect();
    println!("| **geometric mean** | |{means} | |");
    println!("| start-up, in ms |{times} {} | {} |\n", memory(Some(starts[0])), memory(starts.get(1).copied()));
    Some(())
}

fn growth() -> Option<()> {
    println!("| program | size | ms | MiB | ms at ten times the size | MiB |\n| --- |{}", " ---: |".repeat(5));
    for (name, size) in GROWTH {
        print!("| {name} | {size} |");
        for size in [size, 10 * size] {
            let call = format!("(display (run {size}))");
            let cost = measure(
                &[&[SICP, &["-e", &call]].concat()],
                &folder("growth").join(format!("{name}.scm")),
                &size.to_string(),
                RUNS,
            )[0];
            print!(" {:.0} | {} |", 1000.0 * cost?.seconds, memory(cost));
        }
        println!();
    }
    Some(())
}

fn main() -> ExitCode {
    if race().and_then(|()| growth()).is_some() {
        return ExitCode::SUCCESS;
    }
    eprintln!("\nsicp did not print what the next program expects");
    ExitCode::FAILURE
}
