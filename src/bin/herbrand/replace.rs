//! Replaces a file atomically.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Writes a whole file or leaves the old one, of which there may be no other copy.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().map_or_else(|| path.is_symlink(), |old| !old.is_file()) {
        // A pipe, a device or a link to nothing has to stay what it is.
        return fs::write(path, contents);
    }
    // So does a link to a file.
    let path = if old.is_some() { path.canonicalize()? } else { path.to_owned() };
    let directory = path.parent().unwrap_or(&path);
    let mut new = tempfile::Builder::new()
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(directory)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(contents)?;
    new.persist(&path)?;
    Ok(())
}
