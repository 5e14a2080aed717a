#pragma once

#include "engine/io/products/field_file.h"

namespace firnlight {

/// What the first bytes of a file say that it is.
enum class Signature { Other, Netcdf, Grib, Hdf4, Tiff, Zip, Gzip };

[[nodiscard]] Signature signatureOf(const Path& path);

/// A file on disk, or one packed in a zip or gzip file.
struct ProductPath {
    std::string file;
    std::string member; ///< inside a zip

    /// Without folders.
    [[nodiscard]] std::string name() const;
    /// For messages.
    [[nodiscard]] std::string label() const { return member.empty() ? file : file + " (" + member + ")"; }
    auto operator<=>(const ProductPath&) const = default;
};

/// The files given, and the grids in the folders and zips given, by name and without repeats or side files.
/// @param most  stops listing a folder at about so many
[[nodiscard]] std::vector<ProductPath> listProductFiles(const std::vector<Path>& paths, std::size_t most = SIZE_MAX);

/// Opens it by its content. A packed file is unpacked to a temporary one for as long as it is open.
[[nodiscard]] std::shared_ptr<FieldFile> openFields(const ProductPath& path);

} // namespace firnlight
