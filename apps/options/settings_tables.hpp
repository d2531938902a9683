// The repeated tables of a settings file. The key mu of the first [[drop]] is the option
// "drop.0.mu", and the table itself is "drop.0".
#pragma once

#include <string>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

#include "options/options.hpp"

namespace driver {

// Each table of one kind, as options with their plain names.
// Throws ferrodrop::InputError if one lacks a `required` key.
std::vector<Options> tables_of(const Options& options, const std::string& kind,
                               const std::vector<std::string>& required = {});

// As options.over(fallback), but tables of a kind replace all the fallback's of that kind.
Options over_with_tables(const Options& options, const Options& fallback);

// Such as "--mu", "[[drop]] 0" or "[[drop]] 0 mu".
std::string shown_name(const std::string& name);

ferrodrop::Vec3 vector_of(const Options& options, const std::string& name,
                          const ferrodrop::Vec3& fallback = ferrodrop::Vec3::Zero());

}  // namespace driver
