#include "engine/io/system/files.h"

#include "engine/core/error.h"

#include <fmt/format.h>
#include <iconv.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include <fstream>

namespace firnlight {
namespace {

std::string systemError()
{
    return std::generic_category().message(errno);
}

/// Windows editors and shells save UTF-16 with a byte-order mark.
std::string asUtf8(const std::string& bytes)
{
    if (!bytes.starts_with("\xff\xfe") && !bytes.starts_with("\xfe\xff"))
        return bytes;
    std::string from = bytes, text(2 * bytes.size(), '\0');
    char *in = from.data(), *out = text.data();
    std::size_t inLeft = from.size(), outLeft = text.size();
    const iconv_t converter = iconv_open("UTF-8", "UTF-16");
    iconv(converter, &in, &inLeft, &out, &outLeft); // what it cannot convert is missed by the parser, and reported
    iconv_close(converter);
    text.resize(text.size() - outLeft);
    return text;
}

} // namespace

void throwCannotWrite(const Path& path, const std::string& cause)
{
    // Users know a result by the name that it will have, not by the hidden folder that it is written in.
    Path shown = path;
    for (Path folder = path.parent_path(); folder.has_relative_path(); folder = folder.parent_path())
        if (folder.filename().string().starts_with(".firnlight-"))
            shown = folder.parent_path() / path.filename();
    throw BadInput(
        "cannot-write",
        fmt::format("{} cannot be written: {}. If the disk is full, free some space; or choose another folder.",
                    shown.string(), cause),
        "out")
        .in(shown);
}

OutputFile::OutputFile(Path path, bool append)
    : m_path(std::move(path)), m_file(std::fopen(m_path.c_str(), append ? "abe" : "wbe"), &std::fclose)
{
    if (!m_file)
        throwCannotWrite(m_path, systemError());
}

void OutputFile::write(std::string_view bytes)
{
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), m_file.get()) != bytes.size())
        throwCannotWrite(m_path, systemError());
}

void OutputFile::flush()
{
    if (std::fflush(m_file.get()) != 0)
        throwCannotWrite(m_path, systemError());
}

void OutputFile::close()
{
    if (m_file && std::fclose(m_file.release()) != 0)
        throwCannotWrite(m_path, systemError());
}

void writeFileAtomically(const Path& path, std::string_view bytes)
{
    const Path temporary = path.parent_path() / fmt::format(".{}.{}.part", path.filename().string(), gettid());
    std::FILE* file = std::fopen(temporary.c_str(), "wbe");
    if (!file)
        throwCannotWrite(path, systemError());
    const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0 &&
                         fdatasync(fileno(file)) == 0;
    if (std::fclose(file) != 0 || !written || std::rename(temporary.c_str(), path.c_str()) != 0) {
        const std::string cause = systemError();
        std::remove(temporary.c_str());
        throwCannotWrite(path, cause);
    }
}

std::string readFile(const Path& path, std::size_t mostBytes)
{
    requireExisting(path);
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error)
        throw BadInput("unreadable-file", fmt::format("{} is a folder. Name a file in it.", path.string())).in(path);
    if (size > mostBytes)
        throw BadInput("over-limit",
                       fmt::format("{} has {} MB, and the limit for this kind of file is {} MB. Check that it is the "
                                   "right file.",
                                   path.string(), size >> 20, mostBytes >> 20))
            .in(path);
    std::string bytes(size, '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::streamsize(size)))
        throw BadInput("unreadable-file",
                       fmt::format("{} cannot be read: {}. Copy it again.", path.string(), systemError()))
            .in(path);
    return bytes;
}

void requireStillReadable(const Path& path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file.is_open() || file.ignore(std::streamsize{1} << 28).bad())
        throw BadInput("input-lost",
                       fmt::format("{} has gone, or can no longer be read. Check its disk, and repeat the command: "
                                   "the work so far is kept.",
                                   path.string()))
            .in(path);
}

Json readJson(const Path& path)
{
    constexpr int deepest = 64;
    const auto limitDepth = [&](int depth, Json::parse_event_t, Json&) {
        if (depth > deepest)
            throw BadInput(
                "over-limit",
                fmt::format("{} is nested over {} deep, which is the limit. Check that it is the right file.",
                            path.string(), deepest))
                .in(path);
        return true;
    };
    try {
        return Json::parse(asUtf8(readFile(path, std::size_t{256} << 20)), limitDepth);
    } catch (const Json::exception& error) {
        const std::string_view what = error.what();
        throw BadInput("damaged-file", fmt::format("{} is not valid JSON ({:.160}). Repair it, or use an earlier copy.",
                                                   path.string(), what.substr(what.find("] ") + 2)))
            .in(path);
    }
}

std::string formatJson(const Json& json)
{
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string csvText(std::string_view text)
{
    const bool looksLikeFormula = text.find_first_of("=+-@\t\r") == 0;
    if (!looksLikeFormula && text.find_first_of(",;\"\n\r") == std::string_view::npos)
        return std::string(text);
    std::string cell = looksLikeFormula ? "\"'" : "\"";
    for (const char c : text)
        cell.append(c == '"' ? 2 : 1, c);
    return cell + '"';
}

std::string csvNumber(double value, int decimals)
{
    return std::isfinite(value) ? fmt::format("{:.{}f}", value, decimals) : "";
}

} // namespace firnlight
