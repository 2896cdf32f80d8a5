//! Checking that stages fit together, and ordering them so that each follows its inputs.

use super::PipelineStep;
use crate::{ColumnType, Declared, Gives, Need, Registry, Result, Schema, did_you_mean};

/// Sorts the steps, and fills in their `inputs`, `schema` and `open`.
pub(super) fn connect(steps: Vec<PipelineStep>, registry: &Registry) -> Result<Vec<PipelineStep>> {
    let mut order = Vec::new();
    for index in 0..steps.len() {
        visit(&steps, index, &mut Vec::new(), &mut order)?;
    }
    let mut unsorted: Vec<_> = steps.into_iter().map(Some).collect();
    let mut sorted: Vec<PipelineStep> = Vec::new();
    for mut step in order.into_iter().filter_map(|index| unsorted[index].take()) {
        let position = |name: &str| sorted.iter().position(|earlier| earlier.name == name);
        step.inputs = step
            .parameters
            .inputs
            .iter()
            .filter_map(|port| position(&port.stage))
            .collect();
        let inputs: Vec<&PipelineStep> = step.inputs.iter().map(|&index| &sorted[index]).collect();
        check_ports(&step, &inputs)?;
        step.stage
            .needs()
            .iter()
            .try_for_each(|need| check_need(&step, need, &inputs))?;
        (step.schema, step.open) = output(&step, &inputs, registry)?;
        sorted.push(step);
    }
    Ok(sorted)
}

fn visit(
    steps: &[PipelineStep],
    index: usize,
    path: &mut Vec<usize>,
    order: &mut Vec<usize>,
) -> Result<()> {
    if order.contains(&index) {
        return Ok(());
    }
    let step = &steps[index];
    path.push(index);
    for port in &step.parameters.inputs {
        let Some(input) = steps.iter().position(|other| other.name == port.stage) else {
            let others = steps
                .iter()
                .map(|other| &other.name)
                .filter(|name| **name != step.name);
            let hint = did_you_mean(&port.stage, others);
            return Err(step.error(
                &port.field,
                format!("there is no stage `{}`{hint}", port.stage),
            ));
        };
        if let Some(start) = path.iter().position(|&earlier| earlier == input) {
            let names: Vec<&str> = path[start..]
                .iter()
                .chain([&input])
                .map(|&i| steps[i].name.as_str())
                .collect();
            return Err(step.error(
                &port.field,
                format!("stages form a cycle: {}", names.join(" → ")),
            ));
        }
        visit(steps, input, path, order)?;
    }
    path.pop();
    order.push(index);
    Ok(())
}

fn check_ports(step: &PipelineStep, inputs: &[&PipelineStep]) -> Result<()> {
    for (port, input) in step.parameters.inputs.iter().zip(inputs) {
        let Some(taken) = &port.takes else { continue };
        let name = &input.name;
        let Some(given) = &input.schema else {
            return Err(step.error(
                &port.field,
                format!("takes a table, but `{name}` gives none"),
            ));
        };
        // Columns that a spec lists need not include those that may be null.
        let is_listed = given.name() == DECLARED;
        let lacking = taken
            .fields()
            .iter()
            .find(|field| match given.field(&field.name) {
                Some(found) => !fits(found.column_type, field.column_type),
                None => !(is_listed && (field.nullable || given.fields().is_empty())),
            });
        if let Some(field) = lacking {
            let message = format!(
                "takes a `{}` table, but `{name}` gives a `{}` table, which has no {} column `{}`",
                taken.name(),
                given.name(),
                field.column_type,
                field.name
            );
            return Err(step.error(&port.field, message));
        }
    }
    Ok(())
}

fn check_need(step: &PipelineStep, need: &Need, inputs: &[&PipelineStep]) -> Result<()> {
    let Some(input) = inputs.iter().find(|input| input.name == need.stage) else {
        return Ok(());
    };
    let Some(schema) = &input.schema else {
        return Ok(());
    };
    let (name, column) = (&input.name, &need.column);
    let problem = match (schema.field(column), need.column_type) {
        (None, _) if !input.open => {
            let hint = did_you_mean(column, schema.fields().iter().map(|field| &field.name));
            format!("`{name}` has no column `{column}`{hint}")
        }
        (Some(found), Some(wanted)) if !fits(found.column_type, wanted) => {
            format!("column `{column}` of `{name}` does not hold numbers")
        }
        _ => return Ok(()),
    };
    Err(step.error(&need.field, problem))
}

fn fits(given: ColumnType, taken: ColumnType) -> bool {
    given == taken || (given, taken) == (ColumnType::Int, ColumnType::Float)
}

/// The name of a schema whose columns a spec lists.
const DECLARED: &str = "declared";

/// The columns that a step gives, and whether it may give others.
fn output(
    step: &PipelineStep,
    inputs: &[&PipelineStep],
    registry: &Registry,
) -> Result<(Option<Schema>, bool)> {
    Ok(match step.stage.gives() {
        Gives::Nothing => (None, false),
        Gives::Table(schema) => (Some(schema), false),
        Gives::Declared(Declared::Named(name)) => {
            let schema = registry
                .tables()
                .find(|schema| schema.name() == name)
                .ok_or_else(|| {
                    let hint = did_you_mean(&name, registry.tables().map(Schema::name));
                    step.error("gives", format!("there is no kind of table `{name}`{hint}"))
                })?;
            (Some(schema.clone()), true)
        }
        Gives::Declared(Declared::Columns(columns)) => {
            let add = |schema: Schema, (name, column_type): (&String, &ColumnType)| {
                schema.with(name, *column_type, true, "")
            };
            (
                Some(columns.iter().fold(Schema::new(DECLARED, ""), add)),
                true,
            )
        }
        Gives::LikeInputs => {
            let first = inputs.first().and_then(|input| input.schema.as_ref());
            if let Some(odd) = inputs
                .iter()
                .position(|input| input.schema.as_ref() != first)
            {
                let kind =
                    |step: &PipelineStep| step.schema.as_ref().map_or("", Schema::name).to_owned();
                let (a, b) = (inputs[0], inputs[odd]);
                let message = format!(
                    "`{}` gives a `{}` table, unlike the `{}` table of `{}`",
                    b.name,
                    kind(b),
                    kind(a),
                    a.name
                );
                return Err(step.error(&step.parameters.inputs[odd].field, message));
            }
            (first.cloned(), inputs.iter().any(|input| input.open))
        }
    })
}
