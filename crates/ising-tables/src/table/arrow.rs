//! Turns the Arrow arrays of a Parquet column, of whatever type, into one of our columns.

use polars::prelude::pf16;
use polars_arrow::array::{
    Array, BinaryViewArray, BooleanArray, FixedSizeBinaryArray, FixedSizeListArray, ListArray,
    MapArray, PrimitiveArray, StructArray, Utf8ViewArray, get_value_display,
};
use polars_arrow::datatypes::{ArrowDataType as Type, Field, TimeUnit};
use polars_arrow::types::NativeType;

use super::Column;

/// The field as Parquet stores it, without the dictionary that pandas notes for a category.
pub(super) fn plain(field: &Field) -> Field {
    let dtype = match field.dtype().to_storage() {
        Type::Dictionary(_, values, _) => values,
        other => other,
    };
    Field::new(field.name.clone(), dtype.clone(), field.is_nullable)
}

pub(super) fn is_number(dtype: &Type) -> bool {
    is_integer(dtype)
        || matches!(
            dtype,
            Type::Null | Type::Float16 | Type::Float32 | Type::Float64
        )
        || matches!(
            dtype,
            Type::Decimal(..) | Type::Decimal32(..) | Type::Decimal64(..)
        )
}

fn is_integer(dtype: &Type) -> bool {
    matches!(
        dtype,
        Type::Int8 | Type::Int16 | Type::Int32 | Type::Int64 | Type::Int128
    ) || matches!(
        dtype,
        Type::UInt8 | Type::UInt16 | Type::UInt32 | Type::UInt64
    )
}

/// The cells of `arrays`, one after another. What no other type of column can hold becomes text.
pub(super) fn column(dtype: &Type, arrays: &[Box<dyn Array>]) -> Column {
    fn joined<T>(
        arrays: &[Box<dyn Array>],
        cells: impl Fn(&dyn Array) -> Option<Vec<T>>,
    ) -> Option<Vec<T>> {
        let mut arrays = arrays.iter();
        let mut all = arrays
            .next()
            .map_or(Some(Vec::new()), |first| cells(&**first))?;
        for array in arrays {
            all.extend(cells(&**array)?);
        }
        Some(all)
    }
    let typed = match dtype {
        Type::Boolean => joined(arrays, booleans).map(Column::Bool),
        Type::LargeList(inner) | Type::FixedSizeList(inner, _) if is_number(inner.dtype()) => {
            joined(arrays, lists).map(Column::Floats)
        }
        _ if is_integer(dtype) => joined(arrays, integers).map(Column::Int),
        _ if is_number(dtype) => joined(arrays, floats).map(Column::Float),
        _ => None,
    };
    let texts = |array: &dyn Array| Some((0..array.len()).map(|row| text(array, row)).collect());
    typed.unwrap_or_else(|| Column::Text(joined(arrays, texts).unwrap_or_default()))
}

fn cells<T: NativeType, U>(array: &dyn Array, of: impl Fn(T) -> U) -> Option<Vec<Option<U>>> {
    let array = array.as_any().downcast_ref::<PrimitiveArray<T>>()?;
    let values: &[T] = array.values();
    let mut cells: Vec<_> = values.iter().map(|&value| Some(of(value))).collect();
    if let Some(validity) = array.validity().filter(|valid| valid.unset_bits() > 0) {
        let nulls = cells.iter_mut().zip(validity).filter(|(_, valid)| !valid);
        nulls.for_each(|(cell, _)| *cell = None);
    }
    Some(cells)
}

fn booleans(array: &dyn Array) -> Option<Vec<Option<bool>>> {
    Some(
        array
            .as_any()
            .downcast_ref::<BooleanArray>()?
            .iter()
            .collect(),
    )
}

/// None if a value has more than 63 bits.
fn integers(array: &dyn Array) -> Option<Vec<Option<i64>>> {
    fn narrowed<T: NativeType + TryInto<i64>>(array: &dyn Array) -> Option<Vec<Option<i64>>> {
        let cells = cells(array, |value: T| value.try_into().ok())?.into_iter();
        cells
            .map(|cell| cell.map_or(Some(None), |fits| fits.map(Some)))
            .collect()
    }
    match array.dtype() {
        Type::Int8 => cells::<i8, _>(array, i64::from),
        Type::Int16 => cells::<i16, _>(array, i64::from),
        Type::Int32 => cells::<i32, _>(array, i64::from),
        Type::Int64 => cells::<i64, _>(array, i64::from),
        Type::UInt8 => cells::<u8, _>(array, i64::from),
        Type::UInt16 => cells::<u16, _>(array, i64::from),
        Type::UInt32 => cells::<u32, _>(array, i64::from),
        Type::UInt64 => narrowed::<u64>(array),
        Type::Int128 => narrowed::<i128>(array),
        _ => None,
    }
}

fn floats(array: &dyn Array) -> Option<Vec<Option<f64>>> {
    match *array.dtype() {
        Type::Null => Some(vec![None; array.len()]),
        Type::Float16 => cells(array, |value: pf16| f64::from(f32::from(value))),
        Type::Float32 => cells::<f32, _>(array, f64::from),
        Type::Float64 => cells::<f64, _>(array, f64::from),
        Type::Decimal(_, scale) => cells(array, |digits: i128| decimal(digits, scale)),
        _ => Some(
            integers(array)?
                .into_iter()
                .map(|cell| cell.map(|n| n as f64))
                .collect(),
        ),
    }
}

/// The float nearest to digits·10^(−scale), which is the one that the same number gives as text.
fn decimal(digits: i128, scale: usize) -> f64 {
    if digits.unsigned_abs() < 1 << f64::MANTISSA_DIGITS && scale <= 15 {
        digits as f64 / 10_u64.pow(scale as u32) as f64
    } else {
        format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN)
    }
}

/// None if a list has a null in it.
fn lists(array: &dyn Array) -> Option<Vec<Option<Vec<f64>>>> {
    let list = |row| match array.is_valid(row) {
        true => floats(&*items(array, row)?)?
            .into_iter()
            .collect::<Option<_>>()
            .map(Some),
        false => Some(None),
    };
    (0..array.len()).map(list).collect()
}

fn items(array: &dyn Array, row: usize) -> Option<Box<dyn Array>> {
    let any = array.as_any();
    let varying = any
        .downcast_ref::<ListArray<i64>>()
        .map(|lists| lists.value(row));
    let varying = varying.or_else(|| Some(any.downcast_ref::<MapArray>()?.value(row)));
    varying.or_else(|| Some(any.downcast_ref::<FixedSizeListArray>()?.value(row)))
}

fn text(array: &dyn Array, row: usize) -> Option<String> {
    if array.is_null(row) {
        return None;
    }
    let any = array.as_any();
    let inner = |array: &dyn Array, row| text(array, row).unwrap_or_else(|| "null".to_owned());
    Some(if let Some(texts) = any.downcast_ref::<Utf8ViewArray>() {
        texts.value(row).to_owned()
    } else if let Some(bytes) = any.downcast_ref::<BinaryViewArray>() {
        let bytes = bytes.value(row);
        str::from_utf8(bytes).map_or_else(|_| hexadecimal(bytes), str::to_owned)
    } else if let Some(bytes) = any.downcast_ref::<FixedSizeBinaryArray>() {
        hexadecimal(bytes.value(row))
    } else if let Some(text) = interval(array, row).or_else(|| endless(array, row)) {
        text
    } else if let Some(records) = any.downcast_ref::<StructArray>() {
        let fields = records.fields().iter().zip(records.values());
        let fields =
            fields.map(|(field, values)| format!("{}: {}", field.name, inner(&**values, row)));
        format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
    } else if let Some(items) = items(array, row) {
        let items = (0..items.len()).map(|item| inner(&*items, item));
        format!("[{}]", items.collect::<Vec<_>>().join(", "))
    } else if let Type::Decimal(..) = array.dtype() {
        // Arrow's own text drops the zeros after the point.
        floats(&*array.sliced(row, 1))?[0]?.to_string()
    } else if let Type::Duration(unit) = array.dtype() {
        let scale = match unit {
            TimeUnit::Second => 0,
            TimeUnit::Millisecond => 3,
            TimeUnit::Microsecond => 6,
            TimeUnit::Nanosecond => 9,
        };
        let ticks = any.downcast_ref::<PrimitiveArray<i64>>()?.value(row);
        format!("{} s", decimal(ticks.into(), scale))
    } else {
        let mut text = String::new();
        get_value_display(array, "null")(&mut text, row).ok()?;
        text
    })
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// DuckDB's interval, which arrives as a record of months, days and the rest.
fn interval(array: &dyn Array, row: usize) -> Option<String> {
    let record = array.as_any().downcast_ref::<StructArray>()?;
    let names = record.fields().iter().map(|field| field.name.as_str());
    if !names.eq(["months", "days", "nanoseconds"]) {
        return None;
    }
    let mut parts = Vec::new();
    for (values, unit) in record.values().iter().zip([" months", " days", ""]) {
        parts.extend(
            text(&**values, row)
                .filter(|part| part != "0")
                .map(|part| part + unit),
        );
    }
    Some(parts.join(" "))
}

/// DuckDB's infinite dates and times, which it stores as the largest numbers.
fn endless(array: &dyn Array, row: usize) -> Option<String> {
    let any = array.as_any();
    let (value, largest) = match array.dtype() {
        Type::Timestamp(..) => (
            any.downcast_ref::<PrimitiveArray<i64>>()?.value(row),
            i64::MAX,
        ),
        Type::Date32 => (
            any.downcast_ref::<PrimitiveArray<i32>>()?.value(row).into(),
            i32::MAX.into(),
        ),
        _ => return None,
    };
    let sign = if value < 0 { "-" } else { "" };
    (value.saturating_abs() == largest).then(|| format!("{sign}infinity"))
}
