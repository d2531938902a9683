/// The released path of mesh/editing/mesh_editor.hpp.
#pragma once

#include "ferrodrop/mesh/editing/mesh_editor.hpp"
