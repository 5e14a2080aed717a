#pragma once

#include "engine/core/notice.h"
#include "ui/document/document.h"

#include <QWidget>

namespace firnlight {

/// Those of the doubts that the user has not yet settled in this project.
[[nodiscard]] std::vector<Notice> openDoubts(const Document& document, const std::vector<Notice>& notices);

/// A run's open doubts, each with a button to the field that settles it, and one to accept it as it is.
class DoubtList : public QWidget {
public:
    explicit DoubtList(Document& document);

    /// @param change  opens the run's dialog at the doubt's field
    void setDoubts(const std::string& tool, std::vector<Notice> notices, std::function<void(const Notice&)> change);

private:
    void refresh();

    Document& m_document;
    std::string m_tool;
    std::vector<Notice> m_notices;
    std::function<void(const Notice&)> m_change;
    QWidget* m_rows = nullptr;
};

} // namespace firnlight
