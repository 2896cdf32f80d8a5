//! What `plan` and `run` share: the key of each step, its result once known, and its files.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock};

use serde_json::json;

use crate::hash::Key;
use crate::store::{
    Cache, KeyRecipe, PublishedFile, Publisher, StageRecord, UNITS_SUFFIX, UnitStore,
};
use crate::table::Metadata;
use crate::work::{Board, SpareThreads, lock};
use crate::{BadInput, Error, Pipeline, Result, RunOptions, check_memory};

/// One pass over a pipeline in one folder. Steps are known by their index.
pub(super) struct Pass<'a> {
    pub pipeline: &'a Pipeline,
    pub options: &'a RunOptions,
    pub cache: Arc<Cache>,
    pub units: Arc<UnitStore>,
    pub publisher: Publisher,
    pub board: Arc<Board>,
    /// The result of each step, once it is known; `None` if it has none.
    pub results: Vec<OnceLock<Option<StageRecord>>>,
    /// Objects that `plan` computed and may not write.
    rehearsed: Mutex<HashMap<Key, Arc<Vec<u8>>>>,
}

impl<'a> Pass<'a> {
    pub fn open(pipeline: &'a Pipeline, options: &'a RunOptions, cache: Cache) -> Result<Self> {
        let cache = Arc::new(cache);
        let units = Arc::new(UnitStore::new(
            &cache,
            options.fresh,
            &options.published_units,
        ));
        // A stage that is too large for this machine is cached, or runs elsewhere, or is refused.
        let needs = pipeline.steps.iter().map(|step| step.stage.memory());
        let largest = needs.filter(|&bytes| check_memory(bytes).is_ok()).max();
        let threads = SpareThreads::beside(largest.unwrap_or(0));
        Ok(Self {
            pipeline,
            options,
            publisher: Publisher::open(&cache, &pipeline.name)?,
            board: Board::new(Some(units.clone()), &options.meter, &options.stop, threads),
            cache,
            units,
            results: pipeline.steps.iter().map(|_| OnceLock::new()).collect(),
            rehearsed: Mutex::default(),
        })
    }

    /// The result of a step that is known to have one.
    pub fn result(&self, index: usize) -> Result<&StageRecord> {
        let missing = || {
            Error::failed(format!(
                "`{}` has no result",
                self.pipeline.steps[index].name
            ))
        };
        self.results[index]
            .get()
            .and_then(Option::as_ref)
            .ok_or_else(missing)
    }

    /// Whether all of a step's inputs are known to have a result.
    pub fn is_ready(&self, index: usize) -> bool {
        let inputs = &self.pipeline.steps[index].inputs;
        inputs.iter().all(|&input| self.result(input).is_ok())
    }

    /// What goes into a step's key. Inputs that have no result are left out.
    pub fn recipe(&self, index: usize) -> Result<KeyRecipe> {
        let step = &self.pipeline.steps[index];
        let mut contents = BTreeMap::new();
        for (port, &input) in step.parameters.inputs.iter().zip(&step.inputs) {
            contents.extend(
                self.result(input)
                    .ok()
                    .map(|record| (port.field.clone(), record.content())),
            );
        }
        for (field, path) in &step.parameters.files {
            contents.insert(
                field.clone(),
                Key::of_file(path)
                    .map_err(|e| Error::io("read", path, e))
                    .bad_input()?,
            );
        }
        Ok(KeyRecipe {
            kind: step.kind.to_owned(),
            source: step.source,
            parameters: step.parameters.shown.clone(),
            contents,
        })
    }

    /// The key under which a step's results are cached.
    pub fn key(&self, index: usize, recipe: &KeyRecipe) -> Key {
        let step = &self.pipeline.steps[index];
        let fields = step.schema.iter().flat_map(|schema| schema.fields());
        let columns: Vec<_> = fields
            .map(|field| json!([field.name, field.column_type, field.nullable]))
            .collect();
        Key::of_json(json!([
            recipe.kind,
            recipe.source,
            step.parameters.keyed,
            recipe.contents,
            columns
        ]))
    }

    /// Stores an object, or only remembers it if the cache may not be written.
    pub fn keep(&self, bytes: Vec<u8>) -> Result<Key> {
        let key = Key::of_bytes(&bytes);
        if self.cache.writable {
            self.cache.keep_object(key, &bytes)?;
        } else {
            lock(&self.rehearsed).insert(key, Arc::new(bytes));
        }
        Ok(key)
    }

    pub fn object(&self, key: Key) -> Result<Arc<Vec<u8>>> {
        if let Some(bytes) = lock(&self.rehearsed).get(&key) {
            return Ok(Arc::clone(bytes));
        }
        let gone = || {
            Error::io(
                "read",
                &self.cache.object_path(key),
                "it was lost during the run; run again",
            )
        };
        self.cache.object(key)?.map(Arc::new).ok_or_else(gone)
    }

    /// The files that a step publishes.
    pub fn items(
        &self,
        index: usize,
        recipe: &KeyRecipe,
        record: &StageRecord,
    ) -> Vec<PublishedFile> {
        let (pipeline, step) = (&self.pipeline.name, &self.pipeline.steps[index]);
        // The behaviour in a published key is the result itself, and not the source text, so that
        // an edit that changes no number changes no committed file.
        let key = Key::of_json(json!([
            recipe.kind,
            step.parameters.keyed,
            recipe.contents,
            record.table
        ]));
        let table = |suffix: &str, object: Key| {
            let metadata = [
                ("ising.key", key.to_string()),
                ("ising.content", object.to_string()),
                ("ising.kind", recipe.kind.clone()),
                ("ising.parameters", recipe.parameters.to_string()),
                ("ising.seed", self.pipeline.seed.to_string()),
            ];
            let metadata: Metadata = metadata
                .into_iter()
                .map(|(name, value)| (name.to_owned(), value))
                .collect();
            PublishedFile {
                path: format!("data/{pipeline}/{}{suffix}", step.name),
                object,
                metadata: Some(metadata),
            }
        };
        let file = |(name, &object): (&String, &Key)| PublishedFile {
            path: format!("figures/{pipeline}/{}", file_name(&step.name, name)),
            object,
            metadata: None,
        };
        let units = record.units.map(|object| table(UNITS_SUFFIX, object));
        let main = record.table.map(|object| table(".parquet", object));
        units
            .into_iter()
            .chain(main)
            .chain(record.files.iter().map(file))
            .collect()
    }
}

/// The published name of one of a record's files.
pub(super) fn file_name(stage: &str, recorded: &str) -> String {
    // The record may come from anyone's cache, and must not lead out of the folder.
    let recorded = recorded.replace(['/', '\\'], "_");
    if recorded.starts_with('.') {
        format!("{stage}{recorded}")
    } else {
        recorded
    }
}
