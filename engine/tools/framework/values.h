#pragma once

#include "engine/study/values.h"

#include <optional>
#include <string>

// The types that a tool's parameters can have, and how each is spelled.
namespace firnlight {

/// Tells a front end which editor a parameter needs.
enum class ValueKind {
    Flag,
    Integer,
    Number,
    Text,
    File,
    TimedFile,
    Time,
    Date,
    DateOrTime,
    Place,
    Area,
    NumberOrFile,
    Size,
    FileSetting
};

/// FILE@NAME=VALUE
struct FileSetting {
    Path file;
    std::string name, value;
};

/// 512M, 4G
struct ByteSize {
    std::size_t bytes = 0;
};

/// Defined for bool, int, double, std::string, Path, Date the types of study/values.h and those above.
template <class T>
struct Spelling {
    static const ValueKind kind;
    /// Throws BadInput that quotes the text and shows a good example. Paths become absolute.
    static T parse(const std::string& text);
    static std::string format(const T& value);
};

} // namespace firnlight
