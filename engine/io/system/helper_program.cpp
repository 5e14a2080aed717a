#include "engine/io/system/helper_program.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <thread>

namespace firnlight {
namespace {

pid_t start(const Path& program, std::vector<std::string> arguments, const Path& errors)
{
    arguments.insert(arguments.begin(), program.string());
    std::vector<char*> words;
    for (std::string& argument : arguments)
        words.push_back(argument.data());
    words.push_back(nullptr);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, errors.c_str(), O_WRONLY | O_CREAT, 0600);
    // Else it would inherit the lock on the results' folder.
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    pid_t child = 0;
    const int error = posix_spawn(&child, program.c_str(), &files, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0)
        throw BadInput("missing-helper", fmt::format("{} cannot be started: {}. Install it again.", program.string(),
                                                     std::strerror(error)))
            .in(program);
    return child;
}

} // namespace

Path findHelper(const std::string& name)
{
    std::vector<Path> folders;
    if (const char* chosen = std::getenv("FIRNLIGHT_PROGRAMS")) {
        folders = {chosen};
    } else {
        std::error_code error;
        folders = {std::filesystem::read_symlink("/proc/self/exe", error).parent_path()};
        const char* path = std::getenv("PATH");
        for (const std::string_view folder : split(path ? path : "", ':'))
            folders.emplace_back(folder);
    }
    for (const Path& folder : folders)
        if (folder.is_absolute() && access((folder / name).c_str(), X_OK) == 0)
            return folder / name;
    return {};
}

void runHelper(const Path& program, const std::vector<std::string>& arguments, const Progress& progress)
{
    const TemporaryFolder scratch;
    const Path errors = scratch.path() / "errors.txt";
    const pid_t child = start(program, arguments, errors);
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (progress.isCancelled())
            kill(child, SIGKILL);
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    progress.throwIfCancelled();
    if (WIFEXITED(status) && WEXITSTATUS(status) == 0)
        return;
    const std::string said = std::filesystem::is_empty(errors) ? "no message" : readFile(errors, std::size_t{64} << 20);
    const std::string lastLine(split(trimmed(said), '\n').back());
    if (WIFEXITED(status) && WEXITSTATUS(status) == 2)
        throw BadInput("helper-failed", lastLine);
    throw BadInput("helper-failed",
                   fmt::format("{} stopped before its work was done ({}). Check that it is installed completely.",
                               program.string(), WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : lastLine))
        .in(program);
}

TemporaryFolder::TemporaryFolder()
{
    std::error_code error;
    std::string name = (std::filesystem::temp_directory_path(error) / "firnlight-XXXXXX").string();
    if (error || !mkdtemp(name.data()))
        throw BadInput("cannot-write",
                       fmt::format("No temporary folder can be made: {}. Set TMPDIR to a folder with room.",
                                   error ? error.message() : std::strerror(errno)));
    m_path = std::filesystem::absolute(name);
}

TemporaryFolder::~TemporaryFolder()
{
    std::error_code ignored;
    std::filesystem::remove_all(m_path, ignored);
}

} // namespace firnlight
