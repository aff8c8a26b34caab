//! `.xlsx`, `.xls`, `.xlsb` and `.ods`.

use std::{io::Cursor, ops::ControlFlow};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xlsb, Xlsx};

use crate::{
    MAX_COLUMNS, ReadError,
    builder::{Builder, HEADER_WITHIN, Line},
    cell::Cell,
    kind::{Kind, damaged},
    past_limit, repeats,
};

/// A text is stored once, however many cells have it, so the file's size is no bound.
const MAX_TEXT: usize = 150 << 20;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
type Visit<'a> = &'a mut dyn FnMut(Line) -> Result<ControlFlow<()>, ReadError>;

pub fn read(bytes: &[u8], kind: Kind, builder: &mut Builder) -> Result<(), ReadError> {
    let mut workbook = match kind {
        Kind::Xlsx => Sheets::Xlsx(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?),
        Kind::Ods => {
            repeats::must_be_bounded(bytes)?;
            Sheets::Ods(Ods::new(Cursor::new(bytes)).map_err(damaged)?)
        }
        _ => calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?,
    };
    let shown = |sheet: &&calamine::Sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    };
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(shown)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut filled = Vec::new();
    for name in names {
        let (mut known, mut seen) = (0, 0);
        lines(&mut workbook, &name, &mut |line| {
            seen += usize::from(line.cells.iter().any(|cell| !cell.is_blank()));
            known = known.max(builder.known_headers(&line.cells));
            Ok(if seen < HEADER_WITHIN {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        filled.extend((seen > 0).then_some((known, name)));
    }
    // The first of those whose headers we know best.
    let Some((_, chosen)) = filled.iter().rev().max_by_key(|(known, _)| *known) else {
        return Ok(());
    };
    let others: Vec<&str> = filled
        .iter()
        .map(|(_, name)| name.as_str())
        .filter(|name| name != chosen)
        .collect();
    if !others.is_empty() {
        builder.warn(
            "SHEETS_NOT_READ",
            format!(
                "Only the sheet “{chosen}” was read, and not: {}.",
                others.join(", ")
            ),
        );
    }
    lines(&mut workbook, chosen, &mut |line| {
        builder.push(line).map(ControlFlow::Continue)
    })
}

fn line(row: u32, cells: Vec<Cell>) -> Line {
    Line {
        number: row as usize + 1,
        cells,
        delimiter: None,
        unfinished: false,
    }
}

fn lines(workbook: &mut Workbook, name: &str, visit: Visit) -> Result<(), ReadError> {
    match workbook {
        Sheets::Xlsx(workbook) => return xlsx_lines(workbook, name, visit),
        Sheets::Xlsb(workbook) => return xlsb_lines(workbook, name, visit),
        _ => {}
    }
    let range = workbook.worksheet_range(name).map_err(damaged)?;
    let first_row = range.start().map_or(0, |(row, _)| row);
    for (row, cells) in (first_row..).zip(range.rows()) {
        if visit(line(
            row,
            cells
                .iter()
                .take(MAX_COLUMNS + 1)
                .map(|data| cell(data.clone(), None))
                .collect(),
        ))?
        .is_break()
        {
            break;
        }
    }
    Ok(())
}

fn xlsx_lines(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    visit: Visit,
) -> Result<(), ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let digits = |style: &calamine::Style| {
        let format = style
            .number_format
            .as_ref()
            .map_or("", |format| &format.format_code);
        Some(if format.bytes().all(|byte| byte == b'0') {
            format.len()
        } else {
            0
        })
        .filter(|_| !format.contains("00\\-") && !format.contains("00-"))
    };
    let digits: Vec<Option<usize>> = reader.styles().iter().map(digits).collect();
    let next = || {
        let found = reader.next_cell_with_style_id().map_err(damaged)?;
        Ok(found.map(|(found, style)| {
            let digits = digits.get(style).copied().unwrap_or(Some(0));
            (
                found.get_position(),
                cell(found.get_value().clone().into(), digits),
            )
        }))
    };
    streamed(next, visit)
}

fn xlsb_lines(
    workbook: &mut Xlsb<Cursor<&[u8]>>,
    name: &str,
    visit: Visit,
) -> Result<(), ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let next = || {
        let found = reader.next_cell().map_err(damaged)?;
        Ok(found.map(|found| {
            (
                found.get_position(),
                cell(found.get_value().clone().into(), None),
            )
        }))
    };
    streamed(next, visit)
}

/// Cell by cell: one stray cell far down a sheet must not cost the memory of all those before it.
fn streamed(
    mut next: impl FnMut() -> Result<Option<((u32, u32), Cell)>, ReadError>,
    visit: Visit,
) -> Result<(), ReadError> {
    let (mut current, mut cells, mut text) = (0, Vec::new(), 0);
    while let Some(((row, column), value)) = next()? {
        if row != current && visit(line(current, std::mem::take(&mut cells)))?.is_break() {
            return Ok(());
        }
        current = row;
        text += value.text().len();
        if text > MAX_TEXT {
            return Err(ReadError::Refused(past_limit(
                "150 MB of text in its cells",
            )));
        }
        if !value.is_blank() {
            let column = MAX_COLUMNS.min(column as usize);
            cells.resize(cells.len().max(column + 1), Cell::Text(String::new()));
            cells[column] = value;
        }
    }
    visit(line(current, cells)).map(drop)
}

/// `digits` is how many the cell's format pads a number to, if that is known.
fn cell(data: Data, digits: Option<usize>) -> Cell {
    match data {
        Data::Empty => Cell::Text(String::new()),
        Data::String(text) => Cell::Text(text),
        Data::Bool(flag) => Cell::Text(flag.to_string()),
        Data::Int(number) => Cell::Number(number as f64, digits),
        Data::Float(number) => Cell::Number(number, digits),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => Cell::Date,
        Data::Error(error) => Cell::Text(error.to_string()),
    }
}
