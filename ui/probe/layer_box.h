#pragma once

#include "ui/document/document.h"

#include <QComboBox>

namespace firnlight {

/// A layer's values at one time, for a worker.
struct LayerValues {
    PyramidPtr raster;
    QString name;
    QString unit;
    ColourScale scale;
    bool cyclic = false;
};

/// Chooses one of the document's raster layers. It starts on the top one that is visible.
class LayerBox : public QComboBox {
public:
    /// @param changed  called when the choice or its values change
    LayerBox(Document& document, std::function<void()> changed);
    /// Its raster is null if there is no layer, or if it has no values at this time.
    [[nodiscard]] LayerValues values() const;

private:
    void refill();
    void tellIfChanged();

    Document& m_document;
    std::function<void()> m_changed;
    LayerId m_chosen = 0;
    LayerValues m_told;
};

} // namespace firnlight
