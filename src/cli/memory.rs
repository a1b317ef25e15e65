//! Running out of memory ends the run as a refusal, not as an abort.
//!
//! The stated limits keep a run to a few gigabytes. This is for a cap that is lower than that.

use std::alloc::{GlobalAlloc, Layout, System};

use super::Outcome;
use super::context::claim_json;

const TEXT: &str = "error: out of memory\n  = help: with a lower --max-atoms or --max-instance, \
                    the message names the rule that grew\n";
const JSON: &str =
    "{\"error\":{\"message\":\"out of memory\",\"file\":null,\"line\":null,\"column\":null}}\n";

/// The system's allocator, for the binary to install. Stable Rust has no other hook for a failure.
pub struct Allocator;

// SAFETY: each method hands its arguments to `System` and returns what that does, or never returns.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { refuse() } else { block }
}

/// Solvers end with the process, through their guards.
#[cold]
#[allow(unsafe_code)]
fn refuse() -> ! {
    let json = if claim_json() { JSON } else { "" };
    // SAFETY: the pointers and lengths are those of constants. The standard streams are no choice
    // here, since they lock and allocate.
    unsafe {
        libc::write(2, TEXT.as_ptr().cast(), TEXT.len() as _);
        libc::write(1, json.as_ptr().cast(), json.len() as _);
        libc::_exit(Outcome::Refused as i32)
    }
}
