#pragma once

#include <cstddef>
#include <filesystem>

namespace firnlight {

[[nodiscard]] std::size_t physicalMemoryBytes() noexcept;
[[nodiscard]] bool standardErrorIsTerminal() noexcept;

/// Keeps other runs, of any process, out of a folder for as long as it lives.
class FolderLock {
public:
    /// Throws BadInput if another holds it. A file system without locks gives none.
    explicit FolderLock(const std::filesystem::path& folder);
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

private:
    int m_descriptor;
};

} // namespace firnlight
