#pragma once

#include "engine/io/results/project_file.h"
#include "engine/tools/framework/run_record.h"

namespace firnlight {

/// All that a report says, as plain values.
struct Report {
    struct Picture {
        std::string section; ///< maps, charts, scores or stations
        std::string caption;
        std::string mimeType;
        std::string bytes;
    };
    struct LayerLine {
        ProjectLayer layer;
        std::string description;
    };
    struct NamedRun {
        std::string name;
        RunRecord record;
    };

    std::string title;
    std::vector<Picture> pictures;
    std::vector<LayerLine> layers;
    /// Scores come from any of these that has some, and findings from those of `inspect`.
    std::vector<NamedRun> runs;
    std::vector<std::string> warnings;
};

/// One page that loads nothing from outside and runs no script.
[[nodiscard]] std::string formatReport(const Report& report);

struct Reference {
    std::string_view use;
    std::string_view citation;
    std::string_view doi; ///< may be empty
};

/// The papers behind the methods that these runs used, each once.
[[nodiscard]] std::vector<Reference> referencesFor(const std::vector<RunRecord>& runs);

} // namespace firnlight
