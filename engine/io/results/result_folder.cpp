#include "engine/io/results/result_folder.h"

#include "engine/core/error.h"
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
    if (m_ownsCheckpoints && !m_keepCheckpoints)
        fs::remove_all(m_folder / checkpointsName, ignored);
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

Path ResultFolder::checkpoints(bool resume)
{
    Path folder = m_folder / checkpointsName;
    m_ownsCheckpoints = true;
    m_keepCheckpoints = resume && fs::is_directory(folder);
    if (!m_keepCheckpoints)
        makeEmptyFolder(folder);
    return folder;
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
        const Path relative = Path(name).lexically_normal(), file = m_folder / relative;
        const bool isInside = relative.is_relative() && !relative.empty() && *relative.begin() != "..";
        if (isInside && std::ranges::find(m_names, name) == m_names.end() && !isInput(file) && fs::remove(file, error))
            removeSideFiles(file);
    }
    m_keepCheckpoints = false;
}

} // namespace firnlight
