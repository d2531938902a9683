// Each solve frees arrays that the next needs again, and fresh pages are slow to come.
#pragma once

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace driver {

// Whether the allocator could be told.
inline bool keep_freed_memory() {
#ifdef __GLIBC__
    return mallopt(M_MMAP_THRESHOLD, 32 << 20) + mallopt(M_TRIM_THRESHOLD, 256 << 20) == 2;
#else
    return false;
#endif
}

}  // namespace driver
