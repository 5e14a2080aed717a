#include "engine/io/results/checkpoint_file.h"

#include "engine/io/system/files.h"

#include <xxhash.h>

#include <fstream>

namespace firnlight {
namespace {

using Sizes = std::array<std::uint32_t, 2>;

} // namespace

void writeCheckpoint(const Path& path, const std::vector<double>& numbers, const std::vector<const Grid*>& grids)
{
    const Path temporary = Path(path) += ".part";
    OutputFile file(temporary);
    XXH64_hash_t hash = 0; // a crash of the machine can leave a file of the right length with holes in it
    const auto put = [&](const auto& values) {
        const auto bytes = std::as_bytes(std::span(values));
        file.write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
        hash = XXH3_64bits_withSeed(bytes.data(), bytes.size(), hash);
    };
    put(Sizes{std::uint32_t(numbers.size()), std::uint32_t(grids.size())});
    put(numbers);
    for (const Grid* grid : grids) {
        put(Sizes{std::uint32_t(grid->width()), std::uint32_t(grid->height())});
        put(grid->values());
    }
    put(std::array{hash});
    file.close();
    std::error_code error;
    if (std::filesystem::rename(temporary, path, error); error)
        throwCannotWrite(path, error.message());
}

std::optional<Checkpoint> readCheckpoint(const Path& path)
{
    std::error_code error;
    const std::uintmax_t fileBytes = std::filesystem::file_size(path, error);
    std::ifstream file(path, std::ios::binary);
    XXH64_hash_t hash = 0;
    const auto get = [&](auto&& values) {
        const auto bytes = std::as_writable_bytes(std::span(values));
        file.read(reinterpret_cast<char*>(bytes.data()), std::streamsize(bytes.size()));
        hash = XXH3_64bits_withSeed(bytes.data(), bytes.size(), hash);
        return bool(file);
    };
    Sizes counts{};
    if (error || !get(counts) || counts[0] > fileBytes / sizeof(double))
        return std::nullopt;
    Checkpoint checkpoint{std::vector<double>(counts[0])};
    get(checkpoint.numbers);
    for (Sizes size{}; checkpoint.grids.size() < counts[1];) {
        if (!get(size) || std::uintmax_t{size[0]} * size[1] > fileBytes / sizeof(float))
            return std::nullopt;
        get(checkpoint.grids.emplace_back(int(size[0]), int(size[1])).values());
    }
    const XXH64_hash_t expected = hash;
    std::array<XXH64_hash_t, 1> stored{};
    return get(stored) && stored[0] == expected ? std::optional(std::move(checkpoint)) : std::nullopt;
}

} // namespace firnlight
