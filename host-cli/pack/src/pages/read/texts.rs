//! Words in every language: from the project's text, or from a file that translators edit.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::files::Files;
use crate::pages::limits;
use crate::pages::model::Text;
use crate::syntax::{Table, Value};

pub(super) struct Texts {
    languages: Vec<String>,
    translations: Option<Translations>,
    /// By their text and place, since a part is read for each page that includes it.
    warnings: RefCell<BTreeMap<(usize, String), Diagnostic>>,
}

/// A CSV file with a column for each language.
struct Translations {
    file: String,
    /// By the text in the first language: that in each language, or an empty one.
    rows: HashMap<String, Vec<String>>,
}

impl Texts {
    pub(super) fn new(languages: &[String], file: Option<Value>, files: &Files) -> Checked<Self> {
        let mut texts = Self {
            languages: languages.to_vec(),
            translations: None,
            warnings: RefCell::default(),
        };
        if let Some(value) = file {
            let (file, here) = (value.to::<&str>()?, |problem: Diagnostic| {
                problem.at(value.span())
            });
            let (text, guess) = files.text(file, &format!("`{file}`")).map_err(here)?;
            let rows = rows(&text, languages)
                .map_err(|problem| here(problem.about(format_args!("`{file}`"))))?;
            texts.translations = Some(Translations {
                file: file.to_owned(),
                rows,
            });
            texts
                .warnings
                .get_mut()
                .extend(guess.map(|guess| (Default::default(), here(guess))));
        }
        Ok(texts)
    }

    /// A string, or a table of strings by language.
    pub(super) fn read(&self, value: Value) -> Checked<Text> {
        let mut each = self.inline(value)?;
        let first = each[0].clone().ok_or_else(|| {
            let first = &self.languages[0];
            problem!("this text has no `{first}`, which is the first language").at(value.span())
        })?;
        let row = self
            .translations
            .as_ref()
            .and_then(|file| file.rows.get(&first));
        for (own, listed) in each.iter_mut().zip(row.into_iter().flatten()) {
            if own.is_none() && !listed.is_empty() {
                *own = Some(listed.clone());
            }
        }

        // Without a file, a plain string is meant for all languages.
        let is_translated = value.is_table() || self.translations.is_some();
        let lacking = self
            .languages
            .iter()
            .zip(&each)
            .filter(|(_, text)| text.is_none());
        let lacking: Vec<_> = lacking.map(|(language, _)| language.as_str()).collect();
        if is_translated && !lacking.is_empty() && first.contains(char::is_alphabetic) {
            let advice = match &self.translations {
                Some(Translations { file, .. }) if !value.is_table() => format!("add it to {file}"),
                _ => format!("add `{} = \"...\"`", lacking[0]),
            };
            let problem = problem!("{first:?} has no translation into {}", lacking.join(", "));
            let (place, warning) = (
                (value.span().start(), first.clone()),
                problem.advise(advice).at(value.span()),
            );
            self.warnings.borrow_mut().insert(place, warning);
        }
        let or_first = |text: Option<String>| text.unwrap_or_else(|| first.clone());
        Ok(Text::translated(each.into_iter().map(or_first).collect()))
    }

    /// Words that the project did not spell out, translated if the file has them.
    pub(super) fn implied(&self, words: &str) -> Text {
        let row = self
            .translations
            .as_ref()
            .and_then(|file| file.rows.get(words));
        let or_words = |text: &String| if text.is_empty() { words } else { text }.to_owned();
        row.map_or(Text::plain(words), |row| {
            Text::translated(row.iter().map(or_words).collect())
        })
    }

    /// A point, in each language that `value` does not give another mark.
    pub(super) fn decimal_mark(&self, value: Value) -> Checked<Text> {
        let marks = self.inline(value)?;
        let common = value.as_str().unwrap_or(".");
        let marks: Vec<_> = marks
            .into_iter()
            .map(|mark| mark.unwrap_or(common.into()))
            .collect();
        if marks.iter().any(|mark| mark != "." && mark != ",") {
            return Err(value.must_be("\".\" or \",\""));
        }
        Ok(Text::translated(marks))
    }

    pub(super) fn into_warnings(self) -> Vec<Diagnostic> {
        self.warnings
            .into_inner()
            .into_values()
            .take(limits::WARNINGS)
            .collect()
    }

    /// What `value` itself gives for each language.
    fn inline(&self, value: Value) -> Checked<Vec<Option<String>>> {
        let mut each = vec![None; self.languages.len()];
        if !value.is_table() {
            each[0] = Some(bounded(value.to()?).map_err(|problem| problem.at(value.span()))?);
            return Ok(each);
        }
        for entry in value.to::<Table>()?.values() {
            let place = column(entry.key, &self.languages).ok_or_else(|| {
                problem!("the project has no language `{}`", entry.key)
                    .advise("list it in `languages` under [project]")
                    .at(entry.span())
            })?;
            each[place] = Some(bounded(entry.to()?).map_err(|problem| problem.at(entry.span()))?);
        }
        Ok(each)
    }
}

fn column(code: &str, languages: &[String]) -> Option<usize> {
    languages
        .iter()
        .position(|language| language.eq_ignore_ascii_case(code.trim()))
}

fn bounded(text: &str) -> Checked<String> {
    if text.chars().count() > limits::TEXT {
        return Err(problem!("a text has at most {} characters", limits::TEXT));
    }
    Ok(text.replace('\t', " ").replace('\r', ""))
}

fn rows(text: &str, languages: &[String]) -> Checked<HashMap<String, Vec<String>>> {
    // A title may stand above the headings. Spreadsheets part columns by semicolons where the comma is
    // the decimal mark.
    let delimiter = |line: &str| {
        let is_first = |cell: &str| column(cell.trim().trim_matches('"'), languages) == Some(0);
        let parts = |&delimiter: &u8| {
            line.contains(char::from(delimiter)) && line.split(char::from(delimiter)).any(is_first)
        };
        b",;\t"
            .iter()
            .copied()
            .find(parts)
            .or(is_first(line).then_some(b','))
    };
    let heading = text
        .lines()
        .enumerate()
        .find_map(|(above, line)| Some((above, delimiter(line)?)));
    let (above, delimiter) = heading.ok_or_else(|| {
        problem!("no column is headed `{}`, the first language", languages[0]).advise(format!(
            "start the file with the line `{}`",
            languages.join(",")
        ))
    })?;
    // Blank lines in their place keep the line numbers right.
    let text = "\n".repeat(above) + &text.split_inclusive('\n').skip(above).collect::<String>();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let damaged = |cause| problem!("it is not a CSV file: {cause}");
    let headings = reader.headers().map_err(damaged)?;
    let columns: Vec<_> = headings
        .iter()
        .map(|code| column(code, languages))
        .collect();
    if let Some(twice) = (0..languages.len())
        .find(|&n| columns.iter().filter(|&&place| place == Some(n)).count() > 1)
    {
        return Err(problem!("two columns are headed `{}`", languages[twice]).advise("keep one"));
    }

    let mut rows = HashMap::new();
    for record in reader.records() {
        let record = record.map_err(damaged)?;
        let line = record.position().map_or(0, csv::Position::line);
        if record
            .iter()
            .skip(columns.len())
            .any(|cell| !cell.is_empty())
        {
            return Err(
                problem!("line {line} has more columns than the first line").advise(format!(
                    "put a text that holds {:?} in quotes",
                    char::from(delimiter)
                )),
            );
        }
        let mut row = vec![String::new(); languages.len()];
        for (cell, place) in record.iter().zip(&columns) {
            if let Some(place) = *place {
                row[place] = bounded(cell).map_err(|cause| cause.about(format!("line {line}")))?;
            }
        }
        if !row[0].is_empty() && *rows.entry(row[0].clone()).or_insert(row.clone()) != row {
            return Err(
                problem!("line {line} translates {:?} again, in another way", row[0])
                    .advise("keep one line, and give the other place its texts in the project"),
            );
        }
    }
    Ok(rows)
}
