//! Rows per second and peak memory of `harqgen check`.

use std::io::{BufWriter, Write};
use std::time::Instant;

use harqgen_codegen::Design;
use harqgen_model::{Grant, Input, Model, Output, Phich, Time};
use harqgen_sim::check::{Log, Options};

/// A PUSCH in every FDD subframe, of which 3 in 10 are not decoded.
fn write_log(
    sink: impl Write,
    design: &Design,
    rows: u64,
    has_fields: bool,
) -> std::io::Result<()> {
    let (mut sink, mut rng) = (BufWriter::new(sink), fastrand::Rng::with_seed(1));
    let mut ue = Model::new(*design.config(), Time::from_count(0)).expect("the design is legal");
    let (mut ndi, mut sent, mut written) = ([false; 8], [None; 8], 0);
    writeln!(sink, "time,event,ndi,mcs,rb_start,n_rb,ack,tx,rv,tx_nb")?;
    for time in 0.. {
        let (turn, mut phich, mut grant) = (time % 8, Phich::default(), Grant::default());
        phich.ack = time < 8 || rng.u8(..10) < 7;
        if ue.push(Input::Phich(phich)).is_ok() {
            writeln!(sink, "{time},phich,,,,,{},,,", u8::from(phich.ack))?;
            written += 1;
        }
        if phich.ack {
            ndi[turn] ^= true;
            (grant.ndi, grant.mcs, grant.rb_start, grant.n_rb) =
                (ndi[turn], rng.u8(..29), rng.u8(..90), 10);
            ue.push(Input::Grant(grant)).expect("the grant is legal");
            match has_fields {
                true => writeln!(
                    sink,
                    "{time},grant,{},{},{},10,,,,",
                    u8::from(grant.ndi),
                    grant.mcs,
                    grant.rb_start
                )?,
                false => writeln!(sink, "{time},grant,,,,,,,,")?,
            }
            written += 1;
        }
        if let Some(Output::Pusch(it)) = sent[turn].take() {
            writeln!(
                sink,
                "{time},pusch,,,{},{},,{},{},{}",
                it.rb_start, it.n_rb, it.tx, it.rv, it.tx_nb
            )?;
            written += 1;
        }
        sent[(turn + 4) % 8] = ue.step().first().copied();
        if written >= rows {
            break;
        }
    }
    sink.flush()
}

/// The largest resident size so far, as Linux reports it.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap_or("unknown")
        .trim()
        .to_owned()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let design = Design::default();
    for rows in [1_000_000, 10_000_000] {
        for (name, has_fields) in [("grants with fields", true), ("grants without", false)] {
            let file = tempfile::NamedTempFile::new()?;
            write_log(file.as_file(), &design, rows, has_fields)?;
            let start = Instant::now();
            let log = Log::open(file.path(), &design, &Options::default())?;
            let summary = log.check(|_| Ok(()), |_| {})?;
            let rate = log.records() as f64 / start.elapsed().as_secs_f64() / 1e6;
            assert!(summary.violations == 0 && summary.confirmed > rows / 4, "{summary:?}");
            println!("{rows} rows, {name}: {rate:.2} million rows/s, at most {}", peak_memory());
        }
    }
    Ok(())
}
