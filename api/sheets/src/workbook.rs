//! `.xlsx`, `.xls`, `.xlsb` and `.ods`.

use std::{io::Cursor, mem, ops::ControlFlow};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xlsb, Xlsx};

use crate::{
    MAX_COLUMNS, ReadError,
    builder::{Builder, HEADER_WITHIN},
    cell::{Cell, Shown},
    kind::{Kind, damaged},
    line::Line,
    number_format::Format,
    repeats,
};

/// A text is stored once, however many cells have it, so the file's size is no bound.
const MAX_TEXT: usize = 150 << 20;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
type Visit<'a> = &'a mut dyn FnMut(Line) -> Result<ControlFlow<()>, ReadError>;

/// A sheet that is shown, and has something in it.
struct FilledSheet {
    name: String,
    /// The most in any of its first lines.
    known_headers: usize,
}

struct PositionedCell {
    /// The row and the column, from 0.
    position: (u32, u32),
    cell: Cell,
}

pub fn read(bytes: &[u8], kind: Kind, builder: &mut Builder) -> Result<(), ReadError> {
    let mut workbook = open(bytes, kind)?;
    let sheets = filled_sheets(&mut workbook, builder)?;

    // The first of those whose headers we know best.
    let Some(best) = sheets.iter().rev().max_by_key(|sheet| sheet.known_headers) else {
        return Ok(());
    };
    let chosen = best.name.as_str();
    let others: Vec<&str> = sheets
        .iter()
        .map(|sheet| sheet.name.as_str())
        .filter(|name| *name != chosen)
        .collect();
    if !others.is_empty() {
        let others = others.join(", ");
        let message = format!("Only the sheet “{chosen}” was read, and not: {others}.");
        builder.warn("SHEETS_NOT_READ", message);
    }

    visit_lines(&mut workbook, chosen, &mut |line| {
        builder.push(line).map(ControlFlow::Continue)
    })
}

fn open(bytes: &[u8], kind: Kind) -> Result<Workbook<'_>, ReadError> {
    let file = Cursor::new(bytes);
    match kind {
        Kind::Xlsx => Xlsx::new(file).map(Sheets::Xlsx).map_err(damaged),
        Kind::Ods => {
            repeats::must_be_bounded(bytes)?;
            Ods::new(file).map(Sheets::Ods).map_err(damaged)
        }
        _ => calamine::open_workbook_auto_from_rs(file).map_err(damaged),
    }
}

fn filled_sheets(
    workbook: &mut Workbook,
    builder: &Builder,
) -> Result<Vec<FilledSheet>, ReadError> {
    let is_shown = |sheet: &&calamine::Sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    };
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(is_shown)
        .map(|sheet| sheet.name.clone())
        .collect();

    let mut sheets = Vec::new();
    for name in names {
        let mut known_headers = 0;
        let mut filled_lines = 0;
        visit_lines(workbook, &name, &mut |line| {
            if line.filled_cells() > 0 {
                filled_lines += 1;
            }
            known_headers = known_headers.max(builder.known_headers(&line.cells));
            if filled_lines < HEADER_WITHIN {
                Ok(ControlFlow::Continue(()))
            } else {
                Ok(ControlFlow::Break(()))
            }
        })?;
        if filled_lines > 0 {
            sheets.push(FilledSheet {
                name,
                known_headers,
            });
        }
    }
    Ok(sheets)
}

fn visit_lines(workbook: &mut Workbook, name: &str, visit: Visit) -> Result<(), ReadError> {
    match workbook {
        Sheets::Xlsx(workbook) => visit_xlsx(workbook, name, visit),
        Sheets::Xlsb(workbook) => visit_xlsb(workbook, name, visit),
        _ => visit_range(workbook, name, visit),
    }
}

/// For the formats whose reader gives a whole sheet at once.
fn visit_range(workbook: &mut Workbook, name: &str, visit: Visit) -> Result<(), ReadError> {
    let range = workbook.worksheet_range(name).map_err(damaged)?;
    let (first_row, first_column) = range.start().unwrap_or_default();
    for (row, values) in (first_row..).zip(range.rows()) {
        // Empty columns on the left count too, since a column can be picked by its number.
        let cells = std::iter::repeat_n(&Data::Empty, first_column as usize)
            .chain(values)
            .take(MAX_COLUMNS + 1)
            .map(|data| to_cell(data.clone(), None))
            .collect();
        if visit(to_line(row, cells))?.is_break() {
            break;
        }
    }
    Ok(())
}

fn visit_xlsx(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    visit: Visit,
) -> Result<(), ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let formats: Vec<Format> = reader.styles().iter().map(Format::of).collect();
    let next = || {
        let Some((found, style)) = reader.next_cell_with_style_id().map_err(damaged)? else {
            return Ok(None);
        };
        let format = formats.get(style).unwrap_or(&Format::General);
        Ok(Some(PositionedCell {
            position: found.get_position(),
            cell: to_cell(found.get_value().clone().into(), Some(format)),
        }))
    };
    visit_stream(next, visit)
}

fn visit_xlsb(
    workbook: &mut Xlsb<Cursor<&[u8]>>,
    name: &str,
    visit: Visit,
) -> Result<(), ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let next = || {
        let Some(found) = reader.next_cell().map_err(damaged)? else {
            return Ok(None);
        };
        Ok(Some(PositionedCell {
            position: found.get_position(),
            cell: to_cell(found.get_value().clone().into(), None),
        }))
    };
    visit_stream(next, visit)
}

/// Cell by cell: one stray cell far down a sheet must not cost the memory of all those before it.
fn visit_stream(
    mut next: impl FnMut() -> Result<Option<PositionedCell>, ReadError>,
    visit: Visit,
) -> Result<(), ReadError> {
    let mut current_row = 0;
    let mut cells = Vec::new();
    let mut text_bytes = 0;
    while let Some(PositionedCell { position, cell }) = next()? {
        let (row, column) = position;
        if row != current_row {
            let finished = to_line(current_row, mem::take(&mut cells));
            if visit(finished)?.is_break() {
                return Ok(());
            }
            current_row = row;
        }

        text_bytes += cell.text().len();
        if text_bytes > MAX_TEXT {
            return Err(ReadError::past_limit("150 MB of text in its cells"));
        }
        if !cell.is_blank() {
            let column = MAX_COLUMNS.min(column as usize);
            cells.resize(cells.len().max(column + 1), Cell::Text(String::new()));
            cells[column] = cell;
        }
    }
    visit(to_line(current_row, cells)).map(drop)
}

fn to_line(row: u32, cells: Vec<Cell>) -> Line {
    Line {
        number: row as usize + 1,
        cells,
        delimiter: None,
        unfinished: false,
    }
}

/// `format` is the cell's, if that is known.
fn to_cell(data: Data, format: Option<&Format>) -> Cell {
    let number = |number| {
        Cell::Number(
            number,
            format.map_or(Shown::Unknown, |format| format.show(number)),
        )
    };
    match data {
        Data::Empty => Cell::Text(String::new()),
        Data::String(text) => Cell::Text(text),
        Data::Bool(flag) => Cell::Text(flag.to_string()),
        Data::Int(whole) => number(whole as f64),
        Data::Float(value) => number(value),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => Cell::Date,
        Data::Error(error) => Cell::Text(error.to_string()),
    }
}
