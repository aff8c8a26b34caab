//! A row of a result. Every statement selects only text, whole numbers and bits.

use tiberius::ColumnData;

/// Its values as text, which are taken one after the other.
pub struct Record(std::vec::IntoIter<Option<String>>);

impl From<tiberius::Row> for Record {
    fn from(row: tiberius::Row) -> Self {
        Self(Vec::from_iter(row.into_iter().map(as_text)).into_iter())
    }
}

fn as_text(value: ColumnData<'static>) -> Option<String> {
    match value {
        ColumnData::String(text) => text.map(Into::into),
        ColumnData::Bit(bit) => bit.map(|bit| u8::from(bit).to_string()),
        ColumnData::U8(number) => number.map(|number| number.to_string()),
        ColumnData::I16(number) => number.map(|number| number.to_string()),
        ColumnData::I32(number) => number.map(|number| number.to_string()),
        ColumnData::I64(number) => number.map(|number| number.to_string()),
        _ => None,
    }
}

impl Record {
    pub fn optional(&mut self) -> Option<String> {
        self.0.next().flatten()
    }

    /// A blank for NULL.
    pub fn text(&mut self) -> String {
        self.optional().unwrap_or_default()
    }

    /// 0 for NULL.
    pub fn number(&mut self) -> i64 {
        self.text().parse().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.number() != 0
    }

    pub fn rest(self) -> Vec<Option<String>> {
        self.0.collect()
    }
}
