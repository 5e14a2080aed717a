#include "engine/io/results/result_folder.h"

#include "engine/core/error.h"
#include "engine/io/system/checksum.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

namespace fs = std::filesystem;

constexpr const char* stagingName = ".firnlight-partial";
constexpr const char* checkpointsName = ".firnlight-resume";

[[noreturn]] void refuseToReplace(const Path& file)
{
    throw BadInput("results-exist",
                   fmt::format("{} exists already. Add ‹overwrite› to replace the results there, or choose another "
                               "folder.",
                               file.string()),
                   "overwrite")
        .in(file);
}

bool holdsWork(const Path& folder)
{
    std::error_code ignored;
    return std::ranges::any_of(fs::directory_iterator(folder, ignored),
                               [](const auto& entry) { return entry.path().extension() == ".sums"; });
}

bool isInside(const std::string& name)
{
    const Path relative = Path(name).lexically_normal();
    return relative.is_relative() && !relative.empty() && *relative.begin() != "..";
}

void makeEmptyFolder(const Path& folder)
{
    std::error_code error;
    fs::remove_all(folder, error);
    if (fs::create_directory(folder, error); error)
        throwCannotWrite(folder.parent_path(), error.message());
}

} // namespace

ResultFolder::ResultFolder(Path folder, bool overwrite) : m_folder(std::move(folder)), m_overwrite(overwrite)
{
    std::error_code error;
    if (!overwrite && fs::exists(m_folder / "run.json", error))
        refuseToReplace(m_folder / "run.json");
    if (m_createdFolder = fs::create_directories(m_folder, error); error)
        throwCannotWrite(m_folder, error.message());
    m_lock.emplace(m_folder);
    makeEmptyFolder(m_folder / stagingName);
}

ResultFolder::~ResultFolder()
{
    std::error_code ignored;
    fs::remove_all(m_folder / stagingName, ignored);
    if (!m_checkpoints.empty() && !holdsWork(m_checkpoints))
        fs::remove_all(m_checkpoints, ignored);
    fs::remove(m_folder / checkpointsName, ignored); // only if it is empty
    if (m_createdFolder)
        fs::remove(m_folder, ignored); // only if it is empty
}

void ResultFolder::requireRoomFor(const std::string& name) const
{
    const Path target = m_folder / name;
    if (isInput(target))
        throw BadInput("would-replace-input",
                       fmt::format("{} is an input of this run, and would be replaced by a result. Choose another "
                                   "folder.",
                                   target.string()),
                       "out")
            .in(target);
    if (!m_overwrite && fs::exists(target))
        refuseToReplace(target);
}

Path ResultFolder::stage(const std::string& name)
{
    requireRoomFor(name);
    if (std::ranges::find(m_names, name) == m_names.end())
        m_names.push_back(name);
    Path staged = m_folder / stagingName / name;
    std::error_code error;
    if (fs::create_directories(staged.parent_path(), error); error)
        throwCannotWrite(staged, error.message());
    return staged;
}

void ResultFolder::protect(const Path& input)
{
    m_inputs.push_back(input);
}

bool ResultFolder::isInput(const Path& file) const
{
    std::error_code ignored;
    return std::ranges::any_of(m_inputs, [&](const Path& input) { return fs::equivalent(input, file, ignored); });
}

Path ResultFolder::checkpoints(const std::string& identity)
{
    const std::string checksum = checksumOf(identity);
    m_checkpoints = m_folder / checkpointsName / checksum.substr(checksum.find(':') + 1);
    std::error_code error;
    if (fs::create_directories(m_checkpoints, error); error)
        throwCannotWrite(m_checkpoints, error.message());
    return m_checkpoints;
}

bool ResultFolder::holdsOtherWork() const
{
    std::error_code ignored;
    return std::ranges::any_of(fs::directory_iterator(m_folder / checkpointsName, ignored), [&](const auto& entry) {
        return entry.path() != m_checkpoints && holdsWork(entry.path());
    });
}

Path ResultFolder::setAside(const std::vector<std::string>& names)
{
    Path aside = m_folder / "earlier-1";
    for (int number = 2; fs::exists(aside); ++number)
        aside = m_folder / fmt::format("earlier-{}", number);
    for (const std::string& name : names) {
        std::error_code error;
        if (!isInside(name) || !fs::exists(m_folder / name, error))
            continue;
        fs::create_directories((aside / name).parent_path(), error);
        if (isInput(m_folder / name))
            fs::copy(m_folder / name, aside / name, error);
        else
            fs::rename(m_folder / name, aside / name, error);
        if (error)
            throwCannotWrite(aside / name, error.message());
    }
    return aside;
}

void ResultFolder::commit(const std::vector<std::string>& earlierNames)
{
    std::error_code error;
    // Anything that could stop the moves halfway is found first.
    for (const std::string& name : m_names) {
        if (fs::create_directories((m_folder / name).parent_path(), error); error)
            throwCannotWrite(m_folder / name, error.message());
        if (fs::is_directory(m_folder / name))
            throwCannotWrite(m_folder / name, "a folder has that name");
    }
    const auto removeSideFiles = [&](const Path& file) {
        for (const char* ending : {".aux.xml", ".ovr"})
            fs::remove(Path(file) += ending, error);
    };
    for (const std::string& name : m_names) {
        removeSideFiles(m_folder / name);
        if (fs::rename(m_folder / stagingName / name, m_folder / name, error); error)
            throwCannotWrite(m_folder / name, error.message());
    }
    for (const std::string& name : earlierNames) {
        const Path file = (m_folder / name).lexically_normal();
        if (isInside(name) && std::ranges::find(m_names, name) == m_names.end() && !isInput(file) &&
            fs::remove(file, error))
            removeSideFiles(file);
    }
    if (!m_checkpoints.empty())
        fs::remove_all(m_folder / checkpointsName, error);
}

} // namespace firnlight
