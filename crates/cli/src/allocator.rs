//! Huge pages for long vectors, and ordinary ones for everything else.
//!
//! A solver asks for a fresh vector at every step, and on ordinary pages the faults take a quarter of
//! a run. mimalloc hands out huge pages, but clearing those triples the time for a small network.
//! Joining two allocators cannot be written without `unsafe`.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

/// Vectors of numbers come by the dozen, so they are worth huge pages sooner than a reader's one buffer.
const LARGE_VECTOR_BYTES: usize = 100_000;
const LARGE_BYTES: usize = 500_000;
const KEPT_BYTES: usize = 8_000_000;

struct BySize;

#[global_allocator]
static ALLOCATOR: BySize = BySize;

/// Makes the system keep the memory of short vectors from one solve to the next. glibc gives back what is
/// free past twice the largest block that it has seen freed, and here it would never see a large one.
/// Thousands of small solves then spend half their time on page faults.
pub(crate) fn keep_freed_memory() {
    let layout = Layout::new::<[u8; KEPT_BYTES]>();
    // SAFETY: the layout is not empty, and the block is freed with it, unless there is none.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        if !block.is_null() {
            System.dealloc(block, layout);
        }
    }
}

fn owner(layout: Layout) -> &'static dyn GlobalAlloc {
    let is_vector = layout.align() == align_of::<f64>();
    let is_large = layout.size() >= if is_vector { LARGE_VECTOR_BYTES } else { LARGE_BYTES };
    // The blocks with a wider alignment are faer's workspaces, of which little is ever touched.
    if is_large && layout.align() <= 16 { &MiMalloc } else { &System }
}

// SAFETY: every call goes to a sound allocator with the caller's own arguments. A block is freed
// with the layout that it was allocated with, so it always returns to the allocator that made it.
unsafe impl GlobalAlloc for BySize {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { owner(layout).alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { owner(layout).alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { owner(layout).dealloc(block, layout) }
    }
}
