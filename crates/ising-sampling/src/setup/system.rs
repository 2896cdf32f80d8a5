//! A model and the values of its sites, as one system.

use ising_core::{GraphModel, System};

use crate::Invalid;

/// Checks a method's fields `site_k`, `site_field` and `labels`.
pub(crate) fn system(
    model: GraphModel,
    [site_k, site_field]: [Option<&[f64]>; 2],
    labels: Option<&[String]>,
) -> Result<System, Invalid> {
    let (sites, given) = (model.graph.sites(), labels.map(<[_]>::len));
    let message = format!("there must be one for each of the {sites} sites");
    Invalid::unless(given.is_none_or(|given| given == sites), "labels", message)?;
    System::new(model.clone(), site_k, site_field).map_err(|error| {
        let is_of_k = site_k.is_some() && System::new(model, site_k, None).is_err();
        Invalid::new(if is_of_k { "site_k" } else { "site_field" }, error)
    })
}
