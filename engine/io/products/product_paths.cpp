#include "engine/io/products/product_paths.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/helper_program.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/format.h>

#include <cstdlib>
#include <fstream>
#include <set>

namespace firnlight {
namespace {

namespace fs = std::filesystem;

bool isHidden(const Path& path)
{
    return path.filename().string().starts_with('.') || path.string().find("__MACOSX") != std::string::npos;
}

bool hasGridEnding(const Path& path)
{
    static const std::set<std::string> endings{".nc",    ".nc4",   ".cdf",  ".netcdf", ".h5",   ".hdf", ".grib", ".grb",
                                               ".grib1", ".grib2", ".grb2", ".tif",    ".tiff", ".asc", ".img"};
    const std::string ending = lowerCase(path.extension().string());
    return ending == ".gz" ? hasGridEnding(path.stem()) : endings.contains(ending);
}

void listFile(const Path& file, std::vector<ProductPath>& found)
{
    if (signatureOf(file) != Signature::Zip) {
        found.push_back({file.string(), ""});
        return;
    }
    const std::vector<std::string> members = zipMembers(file);
    if (members.empty()) // damaged; opening it will say so
        found.push_back({file.string(), ""});
    for (const std::string& member : members)
        if (hasGridEnding(member) && !isHidden(member))
            found.push_back({file.string(), member});
}

void listFolder(const Path& folder, std::size_t most, std::vector<ProductPath>& found)
{
    constexpr int deepest = 4; // year, month, day and hour, as JAXA and NOAA file them
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, error);
    for (; !error && entry != fs::recursive_directory_iterator() && found.size() < most; entry.increment(error)) {
        const Path& path = entry->path();
        std::error_code ignored;
        if (entry->is_directory(ignored)) {
            // Results kept beside their inputs are no part of the product.
            if (isHidden(path) || entry.depth() >= deepest || fs::exists(path / "run.json", ignored))
                entry.disable_recursion_pending();
        } else if (!isHidden(path) && entry->is_regular_file(ignored) &&
                   (hasGridEnding(path) || lowerCase(path.extension().string()) == ".zip")) {
            listFile(path, found);
        }
    }
}

class Unpacked {
public:
    Unpacked(const std::string& source, const std::string& name)
    {
        m_file = m_folder.path() / name;
        const GdalUse gdal;
        m_whole = CPLCopyFile(m_file.c_str(), source.c_str()) == 0;
    }
    ~Unpacked() { fields.reset(); }

    [[nodiscard]] const Path& file() const
    {
        if (!m_whole)
            throw BadInput("damaged-file", "it cannot be unpacked: it is damaged, or the temporary folder is full");
        return m_file;
    }
    std::unique_ptr<FieldFile> fields;

private:
    TemporaryFolder m_folder;
    Path m_file;
    bool m_whole = false;
};

std::unique_ptr<FieldFile> openPlain(const Path& file, Signature signature)
{
    return signature == Signature::Netcdf ? openNetcdfFields(file) : openGdalFields(file);
}

} // namespace

Signature signatureOf(const Path& path)
{
    std::string head(8, '\0');
    std::ifstream stream;
    stream.rdbuf()->pubsetbuf(nullptr, 0);
    stream.open(path, std::ios::binary);
    stream.read(head.data(), std::streamsize(head.size()));
    using namespace std::string_view_literals;
    for (const auto& [start, signature] : {std::pair{"CDF\x01"sv, Signature::Netcdf},
                                           {"CDF\x02"sv, Signature::Netcdf},
                                           {"CDF\x05"sv, Signature::Netcdf},
                                           {"\x89HDF"sv, Signature::Netcdf},
                                           {"GRIB"sv, Signature::Grib},
                                           {"\x0e\x03\x13\x01"sv, Signature::Hdf4},
                                           {"II*\0"sv, Signature::Tiff},
                                           {"II+\0"sv, Signature::Tiff},
                                           {"MM\0*"sv, Signature::Tiff},
                                           {"MM\0+"sv, Signature::Tiff},
                                           {"PK\x03\x04"sv, Signature::Zip},
                                           {"\x1f\x8b"sv, Signature::Gzip}})
        if (head.starts_with(start))
            return signature;
    return Signature::Other;
}

std::string ProductPath::name() const
{
    const Path own = Path(member.empty() ? file : member).filename();
    return (own.extension() == ".gz" ? own.stem() : own).string();
}

std::vector<ProductPath> listProductFiles(const std::vector<Path>& paths, std::size_t most)
{
    std::vector<ProductPath> found;
    for (const Path& path : paths) {
        requireExisting(path);
        const std::string ending = lowerCase(path.extension().string());
        if (fs::is_directory(path))
            listFolder(path, most, found);
        else if (paths.size() == 1 || (ending != ".xml" && ending != ".ovr" && ending != ".tfw" && ending != ".prj"))
            listFile(path, found);
    }
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

std::shared_ptr<FieldFile> openFields(const ProductPath& path)
{
    const Signature signature = signatureOf(path.file);
    if (path.member.empty() && signature != Signature::Gzip)
        return openPlain(path.file, signature);
    const GdalUse gdal;
    std::string source = path.member.empty() ? fs::absolute(path.file).string() : pathInZip(path.file, path.member);
    if (path.member.empty() || path.member.ends_with(".gz"))
        source = "/vsigzip/" + source;
    const auto unpacked = std::make_shared<Unpacked>(source, path.name());
    unpacked->fields = openPlain(unpacked->file(), signatureOf(unpacked->file()));
    return {unpacked, unpacked->fields.get()};
}

} // namespace firnlight
