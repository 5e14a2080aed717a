#pragma once

#include "engine/radiation/model/sky_source.h"
#include "ui/document/layer.h"
#include "widgets/worker.h"

namespace firnlight {

class Document;

/// The sky of the live sun and the probe. It is assembled as a run's is, from the layer that is marked for it.
class LiveSky : public QObject {
    Q_OBJECT

public:
    explicit LiveSky(Document& document);

    /// The layer that gives the clouds; 0 for a clear sky.
    [[nodiscard]] LayerId skyLayer() const noexcept;
    /// Null for a clear sky, and until that layer's sky is ready.
    [[nodiscard]] const SkySourcePtr& source() const noexcept { return m_source; }
    [[nodiscard]] LightModel lightModel() const;

    /// For the document, as its layers change.
    void follow();

signals:
    void skyChanged(); ///< or the light model

private:
    /// All that the source is made from.
    struct Basis {
        LayerDataPtr data;
        std::shared_ptr<const Dem> dem;
        std::map<std::string, GeoPoint> moved;

        bool operator==(const Basis&) const = default;
    };

    void setSource(SkySourcePtr source);

    Document& m_document;
    Basis m_basis;
    SkySourcePtr m_source;
    Worker m_worker;
};

} // namespace firnlight
