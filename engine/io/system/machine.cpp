#include "engine/io/system/machine.h"

#include "engine/core/error.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

namespace firnlight {

std::size_t physicalMemoryBytes() noexcept
{
    return std::size_t(sysconf(_SC_PHYS_PAGES)) * std::size_t(sysconf(_SC_PAGESIZE));
}

bool standardErrorIsTerminal() noexcept
{
    return isatty(STDERR_FILENO) != 0;
}

FolderLock::FolderLock(const std::filesystem::path& folder)
    : m_descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC))
{
    if (m_descriptor >= 0 && flock(m_descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(m_descriptor);
        throw BadInput(
            "folder-in-use",
            fmt::format("Another run is writing to {}. Wait for it, or choose another folder.", folder.string()),
            "out");
    }
}

FolderLock::~FolderLock()
{
    if (m_descriptor >= 0)
        close(m_descriptor);
}

} // namespace firnlight
