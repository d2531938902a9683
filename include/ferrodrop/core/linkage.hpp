/// How one set of headers serves both targets. A costly function is declared with FERRODROP_API,
/// and defined under `#if FERRODROP_DEFINES(UNIT)`, which names the unit of the compiled library
/// that holds it. Programs that link ferrodrop::compiled skip those definitions, and find the usual
/// instances of templates ready.
#pragma once

#ifdef FERRODROP_COMPILED

#define FERRODROP_UNIT_GEOMETRY 1
#define FERRODROP_UNIT_TRIANGLES 2
#define FERRODROP_UNIT_RINGS 3
#define FERRODROP_UNIT_SPECTRAL 4
#define FERRODROP_UNIT_LOOP 5
#define FERRODROP_UNIT_FILES 6
#define FERRODROP_UNIT_DENSE 7
#define FERRODROP_UNIT_EMULSION 8
#ifndef FERRODROP_UNIT
#define FERRODROP_UNIT 0
#endif

#define FERRODROP_API __attribute__((visibility("default")))
#define FERRODROP_DEFINES(unit) (FERRODROP_UNIT == FERRODROP_UNIT_##unit)
#define FERRODROP_INSTANCE extern template

#else

#define FERRODROP_API inline
#define FERRODROP_DEFINES(unit) 1

#endif
