//! Observations in every form give the same frames, and what cannot be read rightly is refused.

mod doubts;
mod forms;

use std::fs;

use ising_data::frames::{Panel, PanelReader, Selection};
use ising_data::reader::ReadOptions;
use ising_data::{Account, Input};

/// What some files were found to hold.
struct Found {
    /// Such as `0:+-? 1:--+`: each time with its spins, of which `?` is unseen.
    frames: String,
    panel: Panel,
    account: Account,
}

impl Found {
    fn warnings(&self) -> String {
        self.account.diagnostics.warnings().join("\n")
    }
}

fn read_inputs(inputs: &[Input], selection: &Selection) -> Result<Found, String> {
    let mut reader = PanelReader::open(inputs, selection).map_err(|error| error.to_string())?;
    let mut frames = Vec::new();
    while let Some((time, values)) = reader.next_frame().map_err(|error| error.to_string())? {
        let sign = |value: &f64| match value {
            _ if value.is_nan() => '?',
            ..=0.0 => '-',
            _ => '+',
        };
        frames.push(format!(
            "{time}:{}",
            String::from_iter(values.iter().map(sign))
        ));
    }
    let mut account = Account::default();
    reader.panel.report(Some(1), &mut account);
    Ok(Found {
        frames: frames.join(" "),
        panel: reader.panel,
        account,
    })
}

/// In the texts, `|` ends a line.
fn read_files(files: &[(&str, &str)], selection: &Selection) -> Result<Found, String> {
    let folder = tempfile::tempdir().unwrap();
    let input = |(name, text): &(&str, &str)| {
        let path = folder.path().join(name);
        fs::write(&path, text.replace('|', "\n") + "\n").unwrap();
        Input::file(&path, &ReadOptions::default())
    };
    read_inputs(&Vec::from_iter(files.iter().map(input)), selection)
}

fn read(text: &str, selection: &Selection) -> Result<Found, String> {
    read_files(&[("panel.csv", text)], selection)
}

/// A graph with these sites, or a grid if there are none.
fn on(sites: &str) -> Selection {
    let mut selection = Selection::default();
    selection.sites = (!sites.is_empty()).then(|| sites.split(' ').map(String::from).collect());
    selection
}

fn with(mut selection: Selection, change: impl FnOnce(&mut Selection)) -> Selection {
    change(&mut selection);
    selection
}
