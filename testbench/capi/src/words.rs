//! Event words by the names of their events and fields, from the model's declared layouts.

use harqgen_codegen::Error;
use harqgen_codegen::internal::{Result, parse_number, parse_value, quoted, suggestion};
use harqgen_model::internal::{Coded, Domain, Field, KIND, Layout, Word};
use harqgen_model::{Input, Output, Time};

/// The events of one stream. The two streams use the same kinds for different events.
#[derive(Clone, Copy)]
pub struct Stream(&'static [Layout]);

impl Stream {
    /// The stream that the header gives this number.
    pub fn numbered(number: i32) -> Result<Self> {
        match number {
            0 => Ok(Self(Input::LAYOUTS)),
            1 => Ok(Self(Output::LAYOUTS)),
            _ => Err(Error::new(
                format!("there is no stream {number}"),
                "give HARQGEN_INPUT or HARQGEN_OUTPUT",
            )),
        }
    }

    /// The word of a text such as `grant mcs=10`.
    pub fn parse(self, text: &str) -> Result<Word> {
        let mut parts = text.split_whitespace();
        let event = parts.next().unwrap_or_default();
        let kind = self.0.iter().position(|layout| layout.name == event).ok_or_else(|| {
            let remedy = suggestion(event, self.0.iter().map(|layout| layout.name));
            Error::new(format!("this stream has no event {}", quoted(event)), remedy)
        })?;
        let layout = &self.0[kind];
        let word =
            parts.clone().try_fold(KIND.write((layout.default)(), kind as u32), |word, part| {
                let (name, value) = part.split_once('=').ok_or_else(|| {
                    Error::new(format!("{} has no value", quoted(part)), "write field=value")
                })?;
                let field = field_of(layout, name)?;
                Ok::<_, Error>(field.write(word, code_of(field, value)?))
            })?;
        let is_given = |name: &str| parts.clone().any(|it| it.split('=').next() == Some(name));
        Ok(match Input::from_word(word).filter(|_| layout.name == "grant") {
            Some(Input::Grant(grant)) => Input::Grant(grant.completed(is_given)).to_word(),
            _ => word,
        })
    }

    /// `word` with `code` in the field `name`.
    pub fn set(self, word: Word, name: &str, code: u32) -> Result<Word> {
        let field = field_of(self.layout_of(word)?, name)?;
        if field.domain.contains(code) {
            return Ok(field.write(word, code));
        }
        let remedy = match field.domain {
            Domain::Choice(_) => format!("give a position from 0 in: {}", field.domain.describe()),
            domain => format!("give {}", domain.describe()),
        };
        Err(Error::new(format!("{name} cannot be {code}"), remedy))
    }

    /// The bits of the field `name`.
    pub fn get(self, word: Word, name: &str) -> Result<u32> {
        Ok(field_of(self.layout_of(word)?, name)?.read(word))
    }

    /// The field `name`, the event or the whole word, as [`Stream::parse`] reads it.
    pub fn text(self, word: Word, name: &str) -> Result<String> {
        let layout = self.layout_of(word)?;
        Ok(match name {
            "event" => layout.name.to_owned(),
            "" => layout.fields.iter().fold(layout.name.to_owned(), |text, field| {
                format!("{text} {}={}", field.name, spell(field, word))
            }),
            _ => spell(field_of(layout, name)?, word),
        })
    }

    fn layout_of(self, word: Word) -> Result<&'static Layout> {
        let kind = KIND.read(word);
        self.0.get(kind as usize).ok_or_else(|| {
            let cause = format!("this stream has no event of kind {kind}");
            Error::new(cause, "check the stream, and build words with harqgen_word_parse")
        })
    }
}

fn field_of(layout: &Layout, name: &str) -> Result<&'static Field> {
    layout.field(name).ok_or_else(|| {
        let remedy = match layout.fields {
            [] => "give it none".to_owned(),
            fields => suggestion(name, fields.iter().map(|field| field.name)),
        };
        Error::new(format!("`{}` has no field {}", layout.name, quoted(name)), remedy)
    })
}

/// A time is spelled as in a trace, as a count of subframes.
fn spell(field: &Field, word: Word) -> String {
    match (field.domain, Time::from_code(field.read(word))) {
        (Domain::Time, Some(time)) => time.count().to_string(),
        (domain, _) => domain.spell(field.read(word)),
    }
}

fn code_of(field: &Field, text: &str) -> Result<u32> {
    let (code, values) = match field.domain {
        Domain::Time => {
            let count = parse_number(text).and_then(|count| u64::try_from(count).ok());
            (count.map(|count| Time::from_count(count).code()), "10 * SFN + subframe".to_owned())
        }
        domain @ Domain::Optional(..) if text == domain.spell(0) => return Ok(0),
        domain => (parse_value(domain, text), domain.describe()),
    };
    code.ok_or_else(|| {
        Error::new(format!("{} cannot be {}", field.name, quoted(text)), format!("give {values}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_of_every_value_of_every_field_gives_its_word_back() {
        for stream in [Stream(Input::LAYOUTS), Stream(Output::LAYOUTS)] {
            for layout in stream.0 {
                let plain = stream.parse(layout.name).unwrap();
                assert_eq!(stream.text(plain, "event").unwrap(), layout.name);
                for field in layout.fields {
                    assert_ne!(field.name, "event", "that name is taken");
                    for code in (0..300).filter(|&code| field.domain.contains(code)) {
                        let word = stream.set(plain, field.name, code).unwrap();
                        let text = stream.text(word, "").unwrap();
                        assert_eq!(stream.get(word, field.name), Ok(code), "{text}");
                        assert_eq!(stream.parse(&text), Ok(word), "{text}");
                    }
                }
            }
        }
    }
}
