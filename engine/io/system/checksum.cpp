#include "engine/io/system/checksum.h"

#include "engine/core/error.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <fstream>

namespace firnlight {
namespace {

constexpr std::uintmax_t mostBytesRead = 256U << 20;

std::vector<Path> filesOf(const Path& path)
{
    namespace fs = std::filesystem;
    std::vector<Path> files;
    if (fs::is_directory(path)) {
        for (const auto& entry : fs::recursive_directory_iterator(path, fs::directory_options::skip_permission_denied))
            if (entry.is_regular_file() && !entry.path().string().ends_with(".aux.xml"))
                files.push_back(entry.path());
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

FileStamp stampOf(const Path& path, const Progress& progress)
{
    requireExisting(path);
    const std::vector<Path> files = filesOf(path);
    FileStamp stamp{.path = path};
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
