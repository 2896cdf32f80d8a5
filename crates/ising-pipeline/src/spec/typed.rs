//! From a spec's tree to a stage's typed parameters, with every error at its place.

use std::fmt::Display;

use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Visitor};

use super::syntax::{Node, SpecEntry, SpecValue};
use super::value_error::ValueError;
use crate::Error;
use crate::input::FILE_MARK;

/// Reads a node as a `T`.
pub(crate) fn read<T: DeserializeOwned>(node: &Node) -> Result<T, Error> {
    T::deserialize(node).map_err(|mistake| mistake.into_error(&node.at))
}

impl Node {
    fn is_not(&self, expected: &str) -> ValueError {
        let found = match &self.value {
            SpecValue::Int(n) => n.to_string(),
            SpecValue::Float(x) => format!("{x:?}"),
            SpecValue::Text(text) => format!("{text:?}"),
            SpecValue::Word(word) => format!("`{word}`"),
            SpecValue::List(_) | SpecValue::Tuple(..) => "a list".to_owned(),
            SpecValue::Struct(..) | SpecValue::Map(_) => "fields".to_owned(),
        };
        de::Error::custom(format!("expected {expected}, found {found}"))
    }

    /// A whole number in the range of `T`, however it is written: `70000000` or `7e7`.
    fn whole<T: TryFrom<i128>>(
        &self,
        least: impl Display,
        most: impl Display,
    ) -> Result<T, ValueError> {
        let number = match self.value {
            SpecValue::Int(n) => Some(n),
            SpecValue::Float(x) if x.fract() == 0.0 => Some(x as i128),
            _ => None,
        };
        let number = number.and_then(|n| T::try_from(n).ok());
        number.ok_or_else(|| self.is_not(&format!("a whole number from {least} to {most}")))
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
            visitor.$visit(self.whole(<$type>::MIN, <$type>::MAX)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &Node {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match &self.value {
            SpecValue::Int(n) if *n < 0 => self.deserialize_i64(visitor),
            SpecValue::Int(_) => self.deserialize_u64(visitor),
            SpecValue::Float(x) => visitor.visit_f64(*x),
            SpecValue::Word(word) if word == "true" || word == "false" => {
                visitor.visit_bool(word == "true")
            }
            SpecValue::Word(word) if word == "None" => visitor.visit_none(),
            SpecValue::Text(text) | SpecValue::Word(text) => visitor.visit_str(text),
            SpecValue::Tuple(Some(name), items) if name == "Some" => visitor.visit_some(&items[0]),
            SpecValue::List(items) | SpecValue::Tuple(_, items) => {
                let mut rest = Items(items.iter());
                let value = visitor.visit_seq(&mut rest)?;
                match rest.0.next() {
                    Some(extra) => Err(<ValueError as de::Error>::custom(
                        "this is one item too many",
                    )
                    .at(&extra.at)),
                    None => Ok(value),
                }
            }
            SpecValue::Struct(_, entries) | SpecValue::Map(entries) => {
                visitor.visit_map(EntryAccess(entries))
            }
        }
    }

    integers!(
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32, deserialize_u64 visit_u64 u64
    );

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.value {
            SpecValue::Int(n) => visitor.visit_f64(n as f64),
            SpecValue::Float(x) => visitor.visit_f64(x),
            _ => Err(self.is_not("a finite number")),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.value {
            SpecValue::List(_) | SpecValue::Tuple(None, _) => self.deserialize_any(visitor),
            _ => Err(self.is_not("a list in square brackets")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match &self.value {
            SpecValue::Word(word) if word == "None" => visitor.visit_none(),
            SpecValue::Tuple(Some(name), items) if name == "Some" && items.len() == 1 => {
                visitor.visit_some(&items[0])
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        if name != FILE_MARK {
            return visitor.visit_newtype_struct(self);
        }
        let (SpecValue::Text(path) | SpecValue::Word(path)) = &self.value else {
            return Err(self.is_not("a file's path in double quotes"));
        };
        let path = self.at.document.folder.join(path);
        let path = path
            .to_str()
            .ok_or_else(|| self.is_not("a path that is valid UTF-8"))?;
        visitor.visit_newtype_struct(path.into_deserializer())
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        let (SpecValue::Text(name)
        | SpecValue::Word(name)
        | SpecValue::Tuple(Some(name), _)
        | SpecValue::Struct(Some(name), _)) = &self.value
        else {
            return Err(self.is_not(&format!("one of `{}`", variants.join("`, `"))));
        };
        // `transfer-matrix` is not an identifier, so `TransferMatrix` and `transfer_matrix` stand for it.
        let bare = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let exact = variants.iter().find(|variant| *variant == name);
        let variant = exact.or_else(|| variants.iter().find(|variant| bare(variant) == bare(name)));
        visitor.visit_enum(Variant(variant.copied().unwrap_or(name), self))
    }

    serde::forward_to_deserialize_any! {
        bool i128 u128 f32 char str string bytes byte_buf unit unit_struct tuple tuple_struct map
        struct identifier ignored_any
    }
}

struct Items<'a>(std::slice::Iter<'a, Node>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = ValueError;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, ValueError> {
        let item = self
            .0
            .next()
            .map(|node| seed.deserialize(node).map_err(|e| e.at(&node.at)));
        item.transpose()
    }
}

struct EntryAccess<'a>(&'a [SpecEntry]);

impl<'de> de::MapAccess<'de> for EntryAccess<'_> {
    type Error = ValueError;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, ValueError> {
        let Some(entry) = self.0.first() else {
            return Ok(None);
        };
        let key = Node {
            value: SpecValue::Text(entry.key.clone()),
            at: entry.at.clone(),
        };
        seed.deserialize(&key)
            .map(Some)
            .map_err(|e| e.at(&entry.at))
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<T::Value, ValueError> {
        let entry = self
            .0
            .split_off_first()
            .ok_or_else(|| <ValueError as de::Error>::custom("a value is missing"))?;
        seed.deserialize(&entry.node)
            .map_err(|e| e.in_field(&entry.key).at(&entry.node.at))
    }
}

struct Variant<'a>(&'a str, &'a Node);

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = ValueError;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<(T::Value, Self), ValueError> {
        Ok((
            seed.deserialize(IntoDeserializer::<ValueError>::into_deserializer(self.0))?,
            self,
        ))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = ValueError;

    fn unit_variant(self) -> Result<(), ValueError> {
        match self.1.value {
            SpecValue::Text(_) | SpecValue::Word(_) => Ok(()),
            _ => Err(de::Error::custom(format!("`{}` takes no brackets", self.0))),
        }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<T::Value, ValueError> {
        match &self.1.value {
            SpecValue::Tuple(_, items) if items.len() == 1 => seed.deserialize(&items[0]),
            SpecValue::Struct(..) => seed.deserialize(self.1),
            _ => Err(de::Error::custom(format!(
                "`{}` takes one value in brackets",
                self.0
            ))),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, ValueError> {
        de::Deserializer::deserialize_any(self.1, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        match self.1.value {
            // A bare name leaves every field at its default.
            SpecValue::Text(_) | SpecValue::Word(_) => visitor.visit_map(EntryAccess(&[])),
            _ => de::Deserializer::deserialize_any(self.1, visitor),
        }
    }
}
