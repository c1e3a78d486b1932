//! `owatree solve --device`.

use std::fs;
use std::io::BufRead;
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::sync::mpsc;

use fastrand::Rng;
use owatree_firmware::wire::{MAX_FRAME, Packer, Receiver, Reply, encode};
use serde_json::Value;

use crate::bench::{Bench, Tamper};
use crate::cases::Mesh;

on_both_boards!(
    the_plan_is_the_hosts,
    a_log_is_routed_as_on_the_host,
    limits_stop_the_search_with_a_tree_and_a_bound
);

fn solve(bench: &Bench, mesh: &Mesh, options: &str) -> Command {
    let input = bench.path("mesh.csv");
    fs::write(&input, mesh.csv()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
    command
        .arg("solve")
        .arg(input)
        .arg("--json")
        .args(options.split_whitespace());
    command
}

fn solve_on(device: &Path, bench: &Bench, mesh: &Mesh, options: &str) -> Output {
    solve(bench, mesh, options)
        .arg("--device")
        .arg(device)
        .output()
        .unwrap()
}

#[track_caller]
fn json(output: &Output) -> Value {
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn assert_fails(output: &Output, status: i32, cause: &str) {
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    assert!(
        output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains(cause),
        "{output:?}"
    );
}

#[track_caller]
fn assert_stopped_early(plan: &Value) {
    assert_eq!(plan["status"], "feasible");
    assert!(plan["bound"].as_f64().unwrap() < plan["value"].as_f64().unwrap());
}

fn small() -> Mesh {
    Mesh::random(&mut Rng::with_seed(1), 9, 24, 3, 1..=500)
}

/// A simulated board whose replies pass through `change`.
fn watched(
    mut change: impl for<'a> FnMut(Reply<'a>, &'a mut Packer) -> Reply<'a> + Send + 'static,
) -> Bench {
    Bench::tampered(Box::new(move |bytes| {
        let mut receiver = Receiver::new();
        bytes[..bytes.len() - 1]
            .iter()
            .for_each(|&byte| _ = receiver.push(byte));
        let frame = receiver.push(0).unwrap().unwrap();
        encode(
            frame.sequence(),
            &change(frame.reply().unwrap(), &mut Packer::default()),
            &mut [0; MAX_FRAME],
        )
        .to_vec()
    }))
}

fn the_plan_is_the_hosts(bench: &Bench) {
    let mesh = small();
    let other = solve(bench, &mesh, "--weights best").output().unwrap();
    let current = bench.path("current.json");
    fs::write(&current, other.stdout).unwrap();
    let current = current.display();
    for options in [
        "",
        "--weights hurwicz:0.3 --maximize",
        "--weights leximax",
        "--weights worst --regret",
        "--importance 0.5,0.3,0.2 --best 3",
        "--root n0 --objective paths --max-depth 3 --max-children 3",
        &format!("--current {current} --max-changes 1"),
        &format!("--current {current} --min-gain 90%"),
    ] {
        let on_host = json(&solve(bench, &mesh, options).output().unwrap());
        let on_device = json(&solve_on(&bench.socket(), bench, &mesh, options));
        for field in [
            "status",
            "value",
            "bound",
            "totals",
            "changes",
            "alternatives",
        ] {
            assert_eq!(on_device[field], on_host[field], "{field} with {options}");
        }
        let cost = &on_device["stats"]["device"];
        assert!(
            cost["stack_bytes"].is_u64()
                && cost["instructions"].is_u64() != cost["cycles"].is_u64(),
            "{cost}"
        );
    }
    // Trees that tie here may differ in their totals.
    for options in [
        "--root n0 --objective energy",
        "--root n0 --objective energy --weights worst --receive-cost 90 --max-load 3",
        "--root n0 --max-load 3",
    ] {
        let on_host = json(&solve(bench, &mesh, options).output().unwrap());
        let on_device = json(&solve_on(&bench.socket(), bench, &mesh, options));
        assert_eq!(on_device["status"], "optimal", "{options}");
        assert_eq!(on_device["value"], on_host["value"], "{options}");
    }
    let impossible = solve_on(
        &bench.socket(),
        bench,
        &mesh,
        "--root n0 --max-depth 2 --max-children 2",
    );
    assert_eq!(impossible.status.code(), Some(3));
}

fn limits_stop_the_search_with_a_tree_and_a_bound(bench: &Bench) {
    let stopped = |options: &str| {
        let plan = json(&solve_on(
            &bench.socket(),
            bench,
            &Mesh::hard(),
            &format!("--weights worst {options}"),
        ));
        assert_stopped_early(&plan);
        plan
    };
    assert!(
        stopped("--node-limit 2")["stats"]["nodes"]
            .as_u64()
            .unwrap()
            <= 2
    );
    assert!(stopped("--gap 0.2")["gap"].as_f64().unwrap() <= 0.2);
    // On a busy machine the time may be up before the upload is, with no tree.
    let timed = solve_on(
        &bench.socket(),
        bench,
        &Mesh::hard(),
        "--weights worst --time-limit 2",
    );
    if timed.status.code() != Some(4) {
        assert_stopped_early(&json(&timed));
    }
}

#[test]
fn an_honest_answer_passes_the_check_wherever_it_stops() {
    let bench = Bench::simulated();
    let mesh = Mesh::random(&mut Rng::with_seed(2), 20, 70, 5, 1..=500);
    for criterion in [
        "--regret",
        "--regret --maximize",
        "--weights leximax",
        "--weights 3,-1,2,0,-2 --best 3",
        "--root n0 --objective paths --max-children 2 --regret",
    ] {
        for limit in ["--node-limit 1", "--node-limit 7", "--time-limit 0.000001"] {
            let output = solve_on(
                &bench.socket(),
                &bench,
                &mesh,
                &format!("{criterion} {limit}"),
            );
            assert!(
                matches!(output.status.code(), Some(0 | 4)),
                "{criterion} {limit}: {output:?}"
            );
        }
    }
}

#[test]
fn less_memory_gives_the_same_value_or_a_refusal_that_says_how_much_will_do() {
    let (bench, mesh) = (Bench::simulated(), small());
    let within = |bytes: &str| {
        solve_on(
            &bench.socket(),
            &bench,
            &mesh,
            &format!("--device-memory {bytes}"),
        )
    };
    let refused = within("100");
    assert_fails(&refused, 2, "the device has 100");

    let message = String::from_utf8(refused.stderr).unwrap();
    let needed = message
        .split("at least ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    let [least, ample] = [needed, "9999999"].map(|bytes| json(&within(bytes)));
    assert_eq!(least["stats"]["device"]["arena_bytes"].to_string(), needed);
    assert_ne!(ample["stats"]["device"]["arena_bytes"].to_string(), needed);
    assert_eq!(
        (&least["status"], &least["value"]),
        (&ample["status"], &ample["value"])
    );
}

#[test]
fn ctrl_c_cancels_and_prints_the_best_tree_so_far() {
    let (found, has_tree) = mpsc::channel();
    let bench = watched(move |reply, _| {
        if matches!(reply, Reply::Progress(progress) if progress.value.is_some()) {
            let _ = found.send(());
        }
        reply
    });
    let mut command = solve(&bench, &Mesh::hard(), "--weights worst");
    let child = command
        .arg("--device")
        .arg(bench.socket())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    has_tree
        .recv_timeout(std::time::Duration::from_secs(60))
        .unwrap();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_stopped_early(&json(&child.wait_with_output().unwrap()));
}

#[test]
fn a_wrong_answer_is_caught() {
    type Lie = for<'a> fn(Reply<'a>, &'a mut Packer) -> Reply<'a>;
    let lies: [(Lie, &str); 3] = [
        (
            |reply, packer| match reply {
                Reply::Values { len, .. } => Reply::Values {
                    len,
                    values: packer.pack([0; 8]).0,
                },
                other => other,
            },
            "closes a cycle",
        ),
        (
            |reply, packer| match reply {
                Reply::Values { len, .. } => Reply::Values {
                    len,
                    values: packer.pack(0..8).0,
                },
                other => other,
            },
            "does not have the value that it claims",
        ),
        (
            |mut reply, _| {
                if let Reply::Progress(progress) = &mut reply {
                    progress.bound = Some(i128::MAX);
                }
                reply
            },
            "its bound does not fit",
        ),
    ];
    // With no loops, the file's links keep the mesh's numbers.
    let mut mesh = small();
    mesh.ends
        .iter_mut()
        .filter(|[source, target]| source == target)
        .for_each(|ends| *ends = [0, 8]);
    for (lie, cause) in lies {
        let bench = watched(lie);
        assert_fails(&solve_on(&bench.socket(), &bench, &mesh, ""), 1, cause);
    }
}

#[test]
fn a_silent_device_times_out() {
    let bench = Bench::empty();
    let _listener = UnixListener::bind(bench.socket()).unwrap();
    assert_fails(
        &solve_on(&bench.socket(), &bench, &small(), ""),
        1,
        "no answer for 5 s",
    );
}

#[test]
fn a_path_that_is_no_device_is_named_and_left_alone() {
    let (bench, mesh) = (Bench::empty(), small());
    assert_fails(
        &solve_on(&bench.socket(), &bench, &mesh, ""),
        2,
        "uart: No such file",
    );
    drop(UnixListener::bind(bench.socket()).unwrap());
    assert_fails(
        &solve_on(&bench.socket(), &bench, &mesh, ""),
        1,
        "nothing is listening",
    );
    assert_fails(
        &solve_on(&bench.path("mesh.csv"), &bench, &mesh, ""),
        2,
        "not a serial port or a socket",
    );
    assert_eq!(
        fs::read_to_string(bench.path("mesh.csv")).unwrap(),
        mesh.csv()
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_serial_port_serves_one_command_at_a_time() {
    use std::os::fd::AsRawFd;

    let (board_end, host_end) = serial2::SerialPort::pair().unwrap();
    let port = fs::read_link(format!("/proc/self/fd/{}", host_end.as_raw_fd())).unwrap();
    std::thread::spawn(move || {
        let mut untouched: Tamper = Box::new(<[u8]>::to_vec);
        crate::bench::simulate(board_end.try_clone().unwrap(), board_end, &mut untouched);
    });
    let (bench, mesh) = (Bench::empty(), small());
    let on_host = json(&solve(&bench, &mesh, "").output().unwrap());
    let first_user = owatree::Device::open(&port).unwrap();
    let mut settings = host_end.get_configuration().unwrap();
    settings.set_baud_rate(9600).unwrap();
    host_end.set_configuration(&settings).unwrap();
    let refused = solve_on(&port, &bench, &mesh, "");
    let speed = host_end.get_configuration().unwrap().get_baud_rate();
    assert_eq!(speed.unwrap(), 9600);
    assert_eq!(refused.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("in use by another command"));
    drop(first_user);
    assert_eq!(
        json(&solve_on(&port, &bench, &mesh, ""))["value"],
        on_host["value"]
    );
}

fn a_log_is_routed_as_on_the_host(bench: &Bench) {
    let (mut rng, mut log) = (
        Rng::with_seed(3),
        "time,source,target,channel,pdr\n".to_owned(),
    );
    let mesh = Mesh::random(&mut rng, 12, 30, 2, 500..=950);
    // Node 1 fails, and node 11 comes late.
    for (round, link) in (0..9).flat_map(|round| (0..30).map(move |link| (round, link))) {
        let [a, b] = mesh.ends[link];
        if ![a, b].contains(&if round < 4 { 11 } else { 1 }) {
            for (channel, quality) in mesh.costs[2 * link..][..2].iter().enumerate() {
                let ratio = (quality + rng.i64(0..50)) as f64 / 1000.0;
                log += &format!(
                    "{},n{a},n{b},{channel},{ratio}\n",
                    1_700_000_000 + round * 60
                );
            }
        }
    }
    fs::write(bench.path("log.csv"), log).unwrap();
    for options in [
        "--objective paths --max-depth 4 --min-gain 0.1%",
        "--objective paths --directed down --weights leximax --max-stretch 1.2",
        "--importance 1,3 --max-degree 3 --max-changes 2 --max-nodes 12 --max-links 20",
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
        command.arg("route").arg(bench.path("log.csv"));
        command
            .args(["--root", "n0", "--json"])
            .args(options.split(' '));
        let on_host = command.output().unwrap();
        assert!(
            on_host.status.success() && on_host.stdout.lines().count() > 2,
            "{on_host:?}"
        );
        assert_eq!(
            command
                .arg("--device")
                .arg(bench.socket())
                .output()
                .unwrap(),
            on_host
        );
    }
}
