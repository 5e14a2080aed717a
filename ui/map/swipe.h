#pragma once

#include "ui/document/document.h"
#include "widgets/worker.h"

#include <QWidget>

class QComboBox;

namespace firnlight {

/// The bar that chooses the two layers of a swipe, and the two scenes that compare them fairly: like quantities
/// share one range, and a product beside a map of a period shows its mean over that period.
class Swipe : public QWidget {
public:
    explicit Swipe(Document& document);

    /// 0 and 0 ends it.
    void setLayers(LayerId left, LayerId right);
    /// Compares the likeliest pair: a product and the map on top. False if there are not two rasters.
    bool start();
    [[nodiscard]] bool isOn() const noexcept { return m_sides[0] != 0; }
    /// Left and right.
    [[nodiscard]] std::array<Scene, 2> scenes();

    /// The mean that it shows in place of that layer's own values, with its period, if it does.
    [[nodiscard]] std::optional<std::pair<PyramidPtr, Interval>> meanShownFor(LayerId id) const;

    /// Called when it starts or ends, and when the scenes have changed.
    std::function<void()> changed = [] {};

private:
    void refresh();
    void showMean(Scene& scene, const Layer& product, const Layer& map);

    Document& m_document;
    std::array<LayerId, 2> m_sides{};
    std::array<QComboBox*, 2> m_boxes{};
    Worker m_worker;
    std::pair<LayerDataPtr, LayerDataPtr> m_meanOf; ///< the product and the map
    PyramidPtr m_mean;
};

} // namespace firnlight
