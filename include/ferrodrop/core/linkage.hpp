/// How one set of headers serves both targets. A costly function is declared with FERRODROP_API,
/// and defined under `#if FERRODROP_DEFINITIONS`. Programs that link ferrodrop::compiled skip those
/// definitions, and find the usual instances of templates ready.
#pragma once

#ifdef FERRODROP_COMPILED
#define FERRODROP_API __attribute__((visibility("default")))
#define FERRODROP_DEFINITIONS 0
#define FERRODROP_INSTANCE extern template
#else
#define FERRODROP_API inline
#define FERRODROP_DEFINITIONS 1
#endif
