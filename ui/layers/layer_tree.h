#pragma once

#include "ui/document/document.h"

#include <QListWidget>

namespace firnlight {

/// The layers from top to bottom, each with its tick box and its legend. Rows are dragged to reorder them.
class LayerTree : public QListWidget {
public:
    explicit LayerTree(Document& document);

    [[nodiscard]] LayerId currentLayer() const;
    void setCurrentLayer(LayerId id);
    [[nodiscard]] QSize sizeHint() const override;

private:
    void refresh();
    void commit(const QListWidgetItem& item);

    Document& m_document;
    bool m_refreshing = false;
};

} // namespace firnlight
