//! What every call from C passes through: null checks, the last error, and a stop for panics.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::LocalKey;

use harqgen_codegen::Error;
use harqgen_codegen::internal::Result;

use crate::instance::Instance;

pub const ERROR: c_int = -1;
pub const OK: c_int = 0;
pub const EMPTY: c_int = 1;
pub const REFUSED: c_int = 2;

const DEFECT_REMEDY: &str = "free the model, and report this with its configuration and inputs";

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static LAST_TEXT: RefCell<CString> = RefCell::default();
}

/// `harqgen_model`.
pub struct Handle {
    instance: Instance,
    /// Set during a call, so it stays set if a panic leaves the instance half changed.
    is_broken: bool,
}

impl Handle {
    pub(crate) fn new(instance: Instance) -> Box<Self> {
        Box::new(Self { instance, is_broken: false })
    }
}

/// Keeps `text` for C to read. A thread that is ending has nowhere to keep it.
fn keep(place: &'static LocalKey<RefCell<CString>>, text: &str) -> *const c_char {
    let text = CString::new(text.replace('\0', "\\0")).unwrap_or_default();
    let kept = place.try_with(|place| {
        place.replace(text);
        place.borrow().as_ptr()
    });
    kept.unwrap_or(c"".as_ptr())
}

pub fn keep_text(text: &str) -> *const c_char {
    keep(&LAST_TEXT, text)
}

pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|error| error.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The result of `call`, unless it fails or panics, which becomes the last error.
pub fn guarded<T>(call: impl FnOnce() -> Result<T>) -> Option<T> {
    let result = catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Error::new(format!("a defect in harqgen: {text}"), DEFECT_REMEDY))
    });
    result.inspect_err(|error| _ = keep(&LAST_ERROR, &error.to_string())).ok()
}

/// Likewise, as a status.
pub fn status_of(call: impl FnOnce() -> Result<()>) -> c_int {
    guarded(call).map_or(ERROR, |()| OK)
}

/// Likewise, for a call on a model that gives its own status.
pub fn with_model(
    handle: Option<&mut Handle>,
    call: impl FnOnce(&mut Instance) -> Result<c_int>,
) -> c_int {
    let status = guarded(|| {
        let handle = present("model", handle)?;
        if std::mem::replace(&mut handle.is_broken, true) {
            return Err(Error::new("an earlier call met a defect in harqgen", DEFECT_REMEDY));
        }
        let result = call(&mut handle.instance);
        handle.is_broken = false;
        result
    });
    status.unwrap_or(ERROR)
}

/// The argument `name`, unless it is null.
pub fn present<T>(name: &str, argument: Option<T>) -> Result<T> {
    argument.ok_or_else(|| Error::new(format!("`{name}` is null"), "give a valid pointer"))
}

/// A string argument. Only C can make one, and the header has it end with a NUL.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub(crate) fn bytes(&self, name: &str) -> Result<&[u8]> {
        let pointer = present(name, Some(self.0).filter(|pointer| !pointer.is_null()))?;
        // SAFETY: it is not null, and the caller's string outlives the call that `self` lives in.
        Ok(unsafe { CStr::from_ptr(pointer) }.to_bytes())
    }

    /// Every name and value is ASCII, so other encodings can only be in comments or mistakes.
    pub(crate) fn read(&self, name: &str) -> Result<Cow<'_, str>> {
        self.bytes(name).map(String::from_utf8_lossy)
    }
}

#[cfg(test)]
mod tests {
    use harqgen_codegen::Design;

    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_breaks_only_its_own_model() {
        let [mut broken, mut other] =
            [(); 2].map(|()| Handle::new(Instance::new(Design::default())));
        let said = || LAST_ERROR.with_borrow(|error| error.to_string_lossy().into_owned());
        assert_eq!(with_model(Some(&mut broken), |_| panic!("planted\0")), ERROR);
        assert!(said().starts_with("a defect in harqgen: planted"), "{}", said());
        assert_eq!(with_model(Some(&mut broken), |_| Ok(OK)), ERROR);
        assert!(said().starts_with("an earlier call"), "{}", said());
        assert_eq!(with_model(Some(&mut other), |_| Ok(OK)), OK);
    }
}
