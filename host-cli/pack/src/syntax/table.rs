//! A table that notes which keys were asked for, so that the rest can be reported as unknown.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::RangeInclusive;

use uarttft_image::{Area, Point, Size};

use super::document::{Document, Member};
use super::value::{FromValue, Value};
use super::word::normalise;
use crate::diagnostic::{Checked, Diagnostic, Span, nearest, problem};

pub(crate) struct Table<'a> {
    /// Its header, or the whole of an inline table.
    pub(crate) span: Span,
    /// In the order of the file.
    fields: Vec<Field<'a>>,
    asked: RefCell<Vec<&'static str>>,
}

/// The places of a [`Table`] and of its values.
#[derive(Clone, Default)]
pub(crate) struct Spans {
    pub(crate) table: Span,
    values: Vec<(String, Span)>,
}

impl Spans {
    /// Where the value of `key` stands, if the table has one.
    pub(crate) fn get(&self, key: &str) -> Option<Span> {
        self.values
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, span)| span.clone())
    }
}

struct Field<'a> {
    key: String,
    key_span: Span,
    value: Value<'a>,
}

impl<'a> Table<'a> {
    pub(crate) fn empty() -> Self {
        Self {
            span: Span::default(),
            fields: Vec::new(),
            asked: RefCell::default(),
        }
    }

    /// The top level of a file.
    pub(crate) fn root(document: &'a Document) -> Checked<Self> {
        Self::new(&document.members, Span::default())
    }

    fn new(members: &'a [Member], span: Span) -> Checked<Self> {
        let field = |member: &'a Member| Field {
            key: normalise(&member.key),
            key_span: member.key_span.clone(),
            value: Value::new(&member.key, &member.node),
        };
        let mut fields: Vec<_> = members.iter().map(field).collect();
        fields.sort_by(|a, b| (&a.key, a.key_span.start()).cmp(&(&b.key, b.key_span.start())));
        if let Some([first, again]) = fields.array_windows().find(|[a, b]| a.key == b.key) {
            return Err(problem!(
                "`{}` and `{}` are the same key",
                first.value.key,
                again.value.key
            )
            .advise("spell it one way")
            .at(again.key_span.clone()));
        }
        fields.sort_by_key(|field| field.key_span.start());
        Ok(Self {
            span,
            fields,
            asked: RefCell::default(),
        })
    }

    /// Every value, in the order of the file, for a table whose keys are the user's own names. Such a
    /// table is not [finished](Self::finish). A value's `key` is the name as it was typed.
    pub(crate) fn values(&self) -> impl Iterator<Item = Value<'a>> {
        self.fields.iter().map(|field| field.value)
    }

    pub(crate) fn value(&self, key: &'static str) -> Option<Value<'a>> {
        let mut asked = self.asked.borrow_mut();
        if !asked.contains(&key) {
            asked.push(key);
        }
        self.fields
            .iter()
            .find(|field| field.is(key))
            .map(|field| field.value)
    }

    /// The value of a key that does not belong here, so that it is never suggested in its absence.
    pub(crate) fn present(&self, key: &'static str) -> Option<Value<'a>> {
        self.fields.iter().find(|field| field.is(key))?;
        self.value(key)
    }

    pub(crate) fn has(&self, key: &'static str) -> bool {
        self.value(key).is_some()
    }

    pub(crate) fn optional<T: FromValue<'a>>(&self, key: &'static str) -> Checked<Option<T>> {
        self.value(key).map(T::from_value).transpose()
    }

    pub(crate) fn get<T: FromValue<'a>>(&self, key: &'static str) -> Checked<T> {
        self.optional(key)?.ok_or_else(|| self.missing(&[key]))
    }

    pub(crate) fn or<T: FromValue<'a>>(&self, key: &'static str, default: T) -> Checked<T> {
        Ok(self.optional(key)?.unwrap_or(default))
    }

    /// A whole number in `range`, which is required unless it has a `default`.
    pub(crate) fn within<T>(
        &self,
        key: &'static str,
        range: RangeInclusive<T>,
        default: Option<T>,
    ) -> Checked<T>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        match self.value(key) {
            Some(value) => value.within(range),
            None => default.ok_or_else(|| self.missing(&[key])),
        }
    }

    /// The items of a list that must have a `count` of them.
    pub(crate) fn list(
        &self,
        key: &'static str,
        count: RangeInclusive<usize>,
    ) -> Checked<Vec<Value<'a>>> {
        let items: Vec<Value> = if count.contains(&0) {
            self.or(key, Vec::new())?
        } else {
            self.get(key)?
        };
        if !count.contains(&items.len()) {
            let (least, most) = count.into_inner();
            let wanted = if least == most {
                least.to_string()
            } else {
                format!("{least} to {most}")
            };
            return Err(
                problem!("`{key}` has {} items, but takes {wanted}", items.len())
                    .at(self.span_of(key)),
            );
        }
        Ok(items)
    }

    /// `x` and `y`, each 0 if left out.
    pub(crate) fn point(&self) -> Checked<Point> {
        Ok(Point {
            x: self.or("x", 0)?,
            y: self.or("y", 0)?,
        })
    }

    pub(crate) fn size(&self, width: &'static str, height: &'static str) -> Checked<Size> {
        Ok(Size {
            width: self.within(width, 1..=u16::MAX, None)?,
            height: self.within(height, 1..=u16::MAX, None)?,
        })
    }

    /// `x`, `y`, `width` and `height`.
    pub(crate) fn area(&self) -> Checked<Area> {
        Ok(Area {
            at: self.point()?,
            size: self.size("width", "height")?,
        })
    }

    /// Where the value of `key` stands, or else the table.
    pub(crate) fn span_of(&self, key: &str) -> Span {
        self.fields
            .iter()
            .find(|field| field.key == key)
            .map_or(self.span.clone(), |field| field.value.span())
    }

    /// Where the table and its values stand, for errors that come after the document has gone.
    pub(crate) fn spans(&self) -> Spans {
        let values = self
            .fields
            .iter()
            .map(|field| (field.key.clone(), field.value.span()));
        Spans {
            table: self.span.clone(),
            values: values.collect(),
        }
    }

    /// The error for having none of `keys`. The likely cause is a slip in one of them.
    pub(crate) fn missing(&self, keys: &[&'static str]) -> Diagnostic {
        let asked = self.asked.borrow();
        let mut others = self
            .fields
            .iter()
            .filter(|field| !asked.iter().any(|key| field.is(key)));
        match others.find_map(|field| Some((field, nearest(&field.key, keys.iter().copied())?))) {
            Some((field, meant)) => field.unknown().advise(format!("did you mean `{meant}`?")),
            None => problem!("`{}` is missing", keys.join("` or `"))
                .advise("add it to this table")
                .at(self.span.clone()),
        }
    }

    /// Refuses the first key that nothing asked for.
    pub(crate) fn finish(&self) -> Checked<()> {
        let asked = self.asked.borrow();
        match self
            .fields
            .iter()
            .find(|field| !asked.iter().any(|key| field.is(key)))
        {
            Some(field) => Err(field.unknown().suggest(&field.key, asked.iter().copied())),
            None => Ok(()),
        }
    }

    /// Runs `read`, then refuses the keys that it did not ask for.
    pub(crate) fn read<T>(&self, read: impl FnOnce(&Self) -> Checked<T>) -> Checked<T> {
        let result = read(self).map_err(|problem| problem.at(self.span.clone()))?;
        self.finish().map(|()| result)
    }
}

impl<'a> FromValue<'a> for Table<'a> {
    fn from_value(value: Value<'a>) -> Checked<Self> {
        let members = value.members().ok_or_else(|| value.must_be("a table"))?;
        Self::new(members, value.span())
    }
}

impl Field<'_> {
    /// `key` may have hyphens, as the names of commands do.
    fn is(&self, key: &str) -> bool {
        self.key.bytes().eq(key
            .bytes()
            .map(|byte| if byte == b'-' { b'_' } else { byte }))
    }

    fn unknown(&self) -> Diagnostic {
        problem!("unknown key `{}`", self.value.key).at(self.key_span.clone())
    }
}
