//! The files that a time evolution writes as it goes.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use ising_data::npy;
use ising_figures::{Format, Movie};
use ising_pipeline::{BadInput, Error, Result, write_atomically};
use ising_sampling::{Evolution, Evolve, Mean, Observable, Row, Step};

use super::figure;
use crate::output;
use crate::verbs::geometry::{cell, check_outputs};

/// The options that name them: `#[command(flatten)]`.
#[derive(clap::Args)]
pub(super) struct Exports {
    /// Write every row, as CSV
    #[arg(long, value_name = "FILE")]
    series: Option<PathBuf>,
    /// Write the first replica's spins at every row, as an int8 array [row, y, x]
    #[arg(long, value_name = "FILE.npy")]
    frames: Option<PathBuf>,
    /// Show the first replica's spins at every row, as an animated .gif or .png
    #[arg(long, value_name = "FILE")]
    movie: Option<PathBuf>,
    /// Draw the series with error bands, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// The open files.
pub(super) struct Files<'a> {
    exports: &'a Exports,
    series: Option<(&'a Path, File)>,
    frames: Option<npy::Writer>,
    movie: Option<Movie>,
}

impl Exports {
    /// Finds what would make an export fail, before anything is written.
    pub fn check<'a>(&self, inputs: impl Iterator<Item = &'a Path>, shape: &[usize]) -> Result<()> {
        check_outputs(
            inputs,
            &[
                ("--series", self.series.as_deref(), &[]),
                ("--frames", self.frames.as_deref(), &["npy"]),
                ("--movie", self.movie.as_deref(), &["gif", "png", "apng"]),
                ("--plot", self.plot.as_deref(), &["svg", "pdf", "png"]),
            ],
        )?;
        let movie = self
            .movie
            .as_ref()
            .map_or(Ok(()), |path| Movie::check(path, shape));
        movie.bad_input().map_err(|error| error.within("--movie"))
    }

    pub fn need_frames(&self) -> bool {
        self.frames.is_some() || self.movie.is_some()
    }

    pub fn create(&self, evolve: &Evolve) -> Result<Files<'_>> {
        let graph = &evolve.ensemble.model.graph;
        let (shape, also) = (&graph.shape(), Observable::of_evolution(&evolve.also)?);
        let series = self.series.as_deref().map(|path| {
            let pair = |name: &str| format!(",{name},{name}_error");
            let further = String::from_iter(also.iter().flat_map(|observable| {
                (0..observable.entries(graph)).map(move |index| match observable.key() {
                    Some(_) => pair(&format!("{}_{index}", observable.name())),
                    None => pair(observable.name()),
                })
            }));
            let header = format!(
                "sweep{},j,k,field{further}\n",
                Row::NAMES.map(pair).concat()
            );
            write_atomically(path, header.as_bytes())?;
            let file = File::options().write(true).open(path);
            Ok::<_, Error>((path, file.map_err(|cause| Error::io("write", path, cause))?))
        });
        Ok(Files {
            exports: self,
            series: series.transpose()?,
            frames: (self
                .frames
                .as_ref()
                .map(|path| npy::Writer::create(path, shape)))
            .transpose()?,
            movie: (self.movie.as_ref().map(|path| Movie::create(path, shape))).transpose()?,
        })
    }
}

impl Files<'_> {
    /// Adds the steps. The table and the array are whole afterwards, even if the process is killed.
    pub fn write(&mut self, steps: &[Step]) -> Result<()> {
        if let Some((path, file)) = &mut self.series {
            let lines = String::from_iter(steps.iter().map(line));
            append_lines(file, &lines).map_err(|cause| Error::io("write", path, cause))?;
        }
        if let Some(array) = &mut self.frames {
            steps.iter().try_for_each(|step| array.push(&step.frame))?;
            array.flush()?;
        }
        if let Some(movie) = &mut self.movie {
            steps.iter().try_for_each(|step| movie.push(&step.frame))?;
        }
        Ok(())
    }

    /// Ends the files, and draws the plot.
    pub fn finish(self, evolution: &Evolution, heading: &str) -> Result<()> {
        self.frames.map(npy::Writer::finish).transpose()?;
        self.movie.map(Movie::finish).transpose()?;
        let Exports {
            series,
            frames,
            movie,
            plot,
        } = self.exports;
        if let Some(path) = plot {
            let drawing = figure::draw(evolution, heading).draw()?;
            write_atomically(path, &drawing.bytes(Format::of(path)?)?)?;
        }
        for path in [series, frames, movie, plot].into_iter().flatten() {
            output::note(format!("wrote {}", path.display()));
        }
        Ok(())
    }
}

/// After a failure the file keeps the lines that arrived whole, since half a number reads as a number.
fn append_lines(file: &mut File, lines: &str) -> io::Result<()> {
    let start = file.seek(SeekFrom::End(0))?;
    file.write_all(lines.as_bytes()).or_else(|cause| {
        let arrived = &lines.as_bytes()[..(file.stream_position()? - start) as usize];
        let whole = arrived.iter().rposition(|&byte| byte == b'\n');
        file.set_len(start + whole.map_or(0, |end| end as u64 + 1))?;
        Err(cause)
    })
}

fn line(Step { row, also, .. }: &Step) -> String {
    let pair = |mean: Option<Mean>| {
        let (value, error) = (
            mean.map(|mean| mean.value),
            mean.and_then(|mean| mean.error),
        );
        format!(",{},{}", cell(value), cell(error))
    };
    let further = also.iter().flat_map(|each| {
        // A number that the graph lacks still has its cells.
        let entries = each.key.map_or(1, |_| each.means.len());
        (0..entries).map(|index| pair(each.means.get(index).copied()))
    });
    let Row {
        sweep, j, k, field, ..
    } = row;
    let (usual, further) = (row.means().map(pair).concat(), String::from_iter(further));
    format!("{sweep}{usual},{j},{k},{field}{further}\n")
}
