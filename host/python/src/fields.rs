//! The fields of a result as Python's objects.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyInt, PyList};
use pythonize::{PythonizeError, pythonize};
use serde::Serialize;
use serde::ser::SerializeMap;

/// Takes the `wanted` field, or all. The others are never built, which spares a large tree.
pub(crate) struct Fields<'a, 'py> {
    pub(crate) taken: Bound<'py, PyDict>,
    pub(crate) wanted: Option<&'a str>,
    pub(crate) key: String,
}

impl SerializeMap for Fields<'_, '_> {
    type Ok = ();
    type Error = PythonizeError;

    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<(), PythonizeError> {
        self.key = pythonize(self.taken.py(), key)?.extract()?;
        Ok(())
    }

    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<(), PythonizeError> {
        if self.wanted.is_none_or(|wanted| wanted == self.key) {
            self.taken
                .set_item(&self.key, pythonize(self.taken.py(), value)?)?;
        }
        Ok(())
    }

    fn end(self) -> Result<(), PythonizeError> {
        Ok(())
    }
}

/// Makes numbers of the figures, which come as the bytes of their exact digits. `real` is the type
/// of one that is not whole, if that is not `float`.
pub(crate) fn with_numbers<'py>(
    value: Bound<'py, PyAny>,
    real: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = value.py();
    if let Ok(digits) = value.cast::<PyBytes>() {
        let digits = &*String::from_utf8_lossy(digits.as_bytes());
        return match (digits.parse::<i64>(), real) {
            (Ok(whole), _) => Ok(PyInt::new(py, whole).into_any()),
            _ if !digits.contains(['.', 'e', 'E']) => py.get_type::<PyInt>().call1((digits,)),
            (_, Some(real)) => real.call1((digits,)),
            (_, None) => Ok(PyFloat::new(py, digits.parse()?).into_any()),
        };
    } else if let (true, Some(real)) = (value.is_instance_of::<PyFloat>(), real) {
        return real.call1((value.repr()?,));
    } else if let Ok(list) = value.cast::<PyList>() {
        for (at, item) in list.iter().enumerate() {
            list.set_item(at, with_numbers(item, real)?)?;
        }
    } else if let Ok(fields) = value.cast::<PyDict>() {
        for (name, item) in fields.iter() {
            fields.set_item(name, with_numbers(item, real)?)?;
        }
    }
    Ok(value)
}
