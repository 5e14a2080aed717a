#include "engine/io/system/checksum.h"

#include "engine/core/error.h"

#include <fmt/format.h>
#include <gdal_priv.h>
#include <xxhash.h>

#include <fstream>
#include <set>

namespace firnlight {
namespace {

constexpr std::uintmax_t mostBytesRead = 256U << 20;

std::vector<Path> filesOf(const Path& path)
{
    namespace fs = std::filesystem;
    std::vector<Path> files;
    if (fs::is_directory(path)) {
        for (fs::recursive_directory_iterator entry(path, fs::directory_options::skip_permission_denied), end;
             entry != end; ++entry) {
            const Path& own = entry->path();
            const bool isHidden = own.filename().string().starts_with('.');
            if (entry->is_directory() &&
                (isHidden || fs::exists(own / "run.json") || fs::exists(own / ".firnlight-partial") ||
                 fs::exists(own / ".firnlight-resume")))
                entry.disable_recursion_pending();
            else if (entry->is_regular_file() && !isHidden && !own.string().ends_with(".aux.xml"))
                files.push_back(own);
        }
        std::ranges::sort(files);
        return files;
    }
    files.push_back(path);
    if (path.extension() == ".shp")
        for (const char* ending : {".dbf", ".prj"})
            if (const Path side = Path(path).replace_extension(ending); fs::is_regular_file(side))
                files.push_back(side);
    return files;
}

/// Folds `share` of the file into `hash`, in evenly spread pieces.
void addFile(const Path& path, std::uintmax_t size, double share, XXH64_hash_t& hash, const Progress& progress)
{
    constexpr std::uintmax_t pieceBytes = 64U << 10;
    const std::uintmax_t allPieces = (size + pieceBytes - 1) / pieceBytes;
    const auto pieces = std::uintmax_t(std::ceil(double(allPieces) * share));
    std::string piece(pieceBytes, '\0');
    std::ifstream file(path, std::ios::binary);
    hash += size;
    for (std::uintmax_t i = 0; i < pieces; ++i) {
        progress.throwIfCancelled();
        const std::uintmax_t start = (2 * i + 1) * allPieces / (2 * pieces) * pieceBytes;
        const std::uintmax_t length = std::min(pieceBytes, size - start);
        if (!file.seekg(std::streamoff(start)).read(piece.data(), std::streamsize(length)))
            throw BadInput("unreadable-file",
                           fmt::format("{} cannot be read. Check its permissions, or copy it again.", path.string()))
                .in(path);
        hash = XXH3_64bits_withSeed(piece.data(), length, hash);
    }
}

} // namespace

std::vector<Path> companionsOf(const Path& path)
{
    std::set<Path> found;
    std::vector<Path> unvisited{path};
    std::error_code ignored;
    const auto add = [&](const Path& file) {
        if (file != path && is_regular_file(file, ignored) && file_size(file, ignored) > 0 && found.insert(file).second)
            unvisited.push_back(file);
    };
    while (!unvisited.empty()) {
        const Path file = unvisited.back();
        unvisited.pop_back();
        // A shapefile's own are part of its stamp.
        for (const char* ending : {".prj", ".tfw", ".tifw", ".wld", ".hdr", ".cpg"})
            if (file.extension() != ".shp")
                add(Path(file).replace_extension(ending));
        add(Path(file) += ".msk");
        std::string head(64, '\0');
        std::ifstream(file, std::ios::binary).read(head.data(), std::streamsize(head.size()));
        if (const DatasetPtr mosaic =
                head.find("<VRTDataset") == head.npos ? nullptr : tryOpenDataset(file, GDAL_OF_RASTER)) {
            const GdalUse gdal(*mosaic);
            const CPLStringList names(mosaic->GetFileList());
            for (int i = 1; i < names.size(); ++i)
                if (!std::string_view(names[i]).ends_with(".aux.xml") && !std::string_view(names[i]).ends_with(".ovr"))
                    add(names[i]);
        }
    }
    return {found.begin(), found.end()};
}

std::string stateOf(const Path& path)
{
    std::string state;
    std::error_code ignored;
    for (const Path& file : filesOf(path))
        state +=
            fmt::format("{} {} ", file_size(file, ignored), last_write_time(file, ignored).time_since_epoch().count());
    return checksumOf(state);
}

FileStamp stampOf(const Path& path, const Progress& progress)
{
    requireExisting(path);
    const std::vector<Path> files = filesOf(path);
    FileStamp stamp{.path = path, .state = stateOf(path)};
    for (const Path& file : files)
        stamp.bytes += std::filesystem::file_size(file);
    const bool sampled = stamp.bytes > mostBytesRead;
    XXH64_hash_t hash = 0;
    for (const Path& file : files)
        addFile(file, std::filesystem::file_size(file), sampled ? double(mostBytesRead) / double(stamp.bytes) : 1.0,
                hash, progress);
    stamp.checksum = fmt::format("{}:{:016x}", sampled ? "xxh3-sampled" : "xxh3", hash);
    return stamp;
}

std::string checksumOf(std::string_view bytes)
{
    return fmt::format("xxh3:{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

} // namespace firnlight
