#pragma once

#include "engine/io/system/gdal_access.h"
#include "engine/io/system/machine.h"

#include <vector>

namespace firnlight {

/// The folder of a run's results. They are written in a hidden folder inside it and moved into place when all
/// are whole, so a run that fails, is cancelled or is killed leaves no partial result and harms no earlier one.
class ResultFolder {
public:
    /// Throws BadInput if the folder holds results and `overwrite` is not set, or if another run is writing there.
    ResultFolder(Path folder, bool overwrite);
    ~ResultFolder();
    ResultFolder(const ResultFolder&) = delete;
    ResultFolder& operator=(const ResultFolder&) = delete;

    [[nodiscard]] const Path& folder() const noexcept { return m_folder; }
    /// Throws the BadInput that stage() would, before the work is done.
    void requireRoomFor(const std::string& name) const;
    /// Where to write the result that will be called `name`, which may lie in a subfolder.
    [[nodiscard]] Path stage(const std::string& name);
    [[nodiscard]] const std::vector<std::string>& names() const noexcept { return m_names; }
    /// Refuses to replace or remove this file.
    void protect(const Path& input);

    /// A folder for the work in progress of the run with this identity. What it holds outlives any run that stops, and
    /// goes once one has ended well.
    [[nodiscard]] Path checkpoints(const std::string& identity);
    /// Whether a run with another identity has left work here.
    [[nodiscard]] bool holdsOtherWork() const;
    /// Moves these files into a new subfolder, which it returns.
    Path setAside(const std::vector<std::string>& names);

    /// Moves the results into place, and removes those of the earlier run that have no successor.
    void commit(const std::vector<std::string>& earlierNames);

private:
    [[nodiscard]] bool isInput(const Path& file) const;

    Path m_folder;
    bool m_overwrite;
    bool m_createdFolder = false;
    Path m_checkpoints;
    std::optional<FolderLock> m_lock;
    std::vector<Path> m_inputs;
    std::vector<std::string> m_names;
};

} // namespace firnlight
