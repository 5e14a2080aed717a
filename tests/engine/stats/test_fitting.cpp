#include "engine/networks/pattern.h"
#include "engine/stats/frechet.h"
#include "engine/stats/kmeans.h"
#include "engine/stats/kriging.h"
#include "engine/stats/regression.h"
#include "tests/support/checks.h"

using namespace firnlight;

class TestFitting : public QObject {
    Q_OBJECT

private slots:
    void leastSquaresFindsAPolynomialWithUnlikeTerms()
    {
        Regression regression(3);
        for (int year = 1990; year < 2020; ++year)
            regression.add({1.0, double(year), double(year) * year}, 7.0 - 0.5 * year + 0.001 * year * year);
        regression.add({1.0, NAN, 0.0}, 5.0);
        regression.add({1.0, 2.0, 4.0}, 1e9, 0.0);
        const LinearFit fit = regression.leastSquares();
        QCOMPARE(regression.rows(), 30U);
        QVERIFY(fit.isDetermined());
        COMPARE_NEAR(fit.coefficients[0], 7.0, 1e-5);
        COMPARE_NEAR(fit.coefficients[2], 0.001, 1e-11);
    }

    void weightsGiveTheWeightedMean()
    {
        Regression regression(1);
        regression.add({1.0}, 10.0, 3.0);
        regression.add({1.0}, 20.0, 1.0);
        COMPARE_NEAR(regression.leastSquares().coefficients[0], 12.5, 1e-12);
        COMPARE_NEAR(regression.leastSquares().squaredError, 75.0, 1e-9);
    }

    void tooFewRowsAreReported()
    {
        Regression regression(2);
        QCOMPARE(regression.nonNegative().coefficients, std::vector<double>(2, 0.0));
        regression.add({1.0, 2.0}, 3.0);
        regression.add({2.0, 4.0}, 6.0);
        QCOMPARE(regression.leastSquares().rank, 1U);
        COMPARE_NEAR(regression.nonNegative().at(std::array{1.0, 2.0}), 3.0, 1e-9);
    }

    /// Karush-Kuhn-Tucker: no term can lower the error by growing, and no used one by shrinking.
    void nonNegativeFitsAreOptimal()
    {
        RandomStream random({1});
        for (int trial = 0; trial < 300; ++trial) {
            const std::size_t terms = 1 + random.below(6);
            std::vector<std::vector<double>> rows(1 + random.below(9), std::vector<double>(terms + 1));
            Regression regression(terms);
            for (std::vector<double>& row : rows) {
                std::ranges::generate(row, [&] { return random.uniform() - 0.3; });
                regression.add(std::span(row).first(terms), row.back());
            }
            const LinearFit fit = regression.nonNegative();
            for (std::size_t term = 0; term < terms; ++term) {
                double gain = 0.0;
                for (const std::vector<double>& row : rows)
                    gain += row[term] * (row.back() - fit.at(row));
                QVERIFY(fit.coefficients[term] >= 0.0);
                QVERIFY(fit.coefficients[term] > 0.0 ? std::abs(gain) < 1e-8 : gain < 1e-8);
            }
        }
    }

    void patternOfFourSlopes()
    {
        PatternSums sums;
        sums.add(0.9, 0.95, 835.0);
        sums.add(0.5, 0.9, 510.0);
        sums.add(0.0, 0.8, 100.0);
        sums.add(0.7, 0.99, 679.0);
        COMPARE_NEAR(sums.fit().beam, 800.0, 1e-6);
        COMPARE_NEAR(sums.fit().sky, 100.0, 1e-6);
        COMPARE_NEAR(sums.fit().constant, 20.0, 1e-6);
    }

    void closedFormPatternIsAsGoodAsLawsonAndHanson()
    {
        RandomStream random({2});
        for (int trial = 0; trial < 2000; ++trial) {
            PatternSums sums;
            Regression regression(3);
            for (std::size_t rows = 1 + random.below(6); rows > 0; --rows) {
                const double sunlit = random.below(3) == 0 ? 0.0 : random.uniform();
                const double view = trial % 5 == 0 ? 1.0 : 0.6 + 0.4 * random.uniform();
                const double light = 700.0 * sunlit + 300.0 * (random.uniform() - 0.3);
                sums.add(sunlit, view, light);
                regression.add({sunlit, view, 1.0}, light);
            }
            const Pattern pattern = sums.fit();
            QVERIFY(pattern.beam >= 0.0 && pattern.sky >= 0.0 && pattern.constant >= 0.0);
            COMPARE_NEAR(sums.count() * sums.meanSquaredError(pattern), regression.nonNegative().squaredError, 1e-3);
        }
    }

    void krigingMatchesAWorkedExample()
    {
        const Kriging kriging = Kriging::from({{0, 0}, {1000, 0}, {0, 1000}}, {.partialSill = 250.0}).value();
        const auto estimate = [&](const std::vector<double>& values, MapPoint at) {
            return kriging.estimate(kriging.coefficients(values), at);
        };
        COMPARE_NEAR(estimate({10, -20, 4}, {250, 250}), 1.083, 5e-4);
        COMPARE_NEAR(estimate({1, 0, 0}, {250, 250}), 0.5046, 5e-5);
        COMPARE_NEAR(estimate({10, -20, 4}, {1000, 0}), -20.0, 1e-9);
        COMPARE_NEAR(estimate({7, 7, 7}, {-5000, 300}), 7.0, 1e-9);
    }

    void krigingKnowsASingularSystem()
    {
        QVERIFY(!Kriging::from({{0, 0}, {500, 0}, {500, 0}}, {}));
        QVERIFY(Kriging::from({{0, 0}, {500, 0}, {500.02, 0}}, {}));
        QVERIFY(!Kriging::from({{0, 0}, {500, 0}, {500.02, 0}}, {.shape = VariogramShape::Gaussian}));
    }

    void variogramsAreFoundAgain()
    {
        COMPARE_NEAR((Variogram{VariogramShape::Spherical, 1.0, 2.0, 100.0}.at(50.0)), 1.0 + 2.0 * 0.6875, 1e-12);
        COMPARE_NEAR((Variogram{VariogramShape::Gaussian, 0.0, 1.0, 100.0}.at(50.0)), 1.0 - std::exp(-0.75), 1e-12);
        for (const auto shape : {VariogramShape::Exponential, VariogramShape::Spherical, VariogramShape::Gaussian}) {
            const Variogram truth{shape, 30.0, 200.0, 1500.0};
            std::vector<VariogramPoint> points;
            for (int i = 1; i <= 30; ++i)
                points.push_back({100.0 * i, truth.at(100.0 * i), 5.0});
            const Variogram fitted = fitVariogram(shape, points).value();
            COMPARE_NEAR(fitted.rangeM, 1500.0, 60.0); // the ranges tried are 7 % apart
            COMPARE_NEAR(fitted.nugget, 30.0, 5.0);
        }
        QVERIFY(!fitVariogram(VariogramShape::Exponential, std::array{VariogramPoint{100.0, 0.0, 3.0}}));
    }

    void frechetForgivesAShiftInTime()
    {
        const std::vector<double> early{0, 100, 300, 100, 0, 0}, late{0, 0, 110, 280, 100, 0};
        QCOMPARE(frechetDistance(early, late), 20.0);
        QCOMPARE(frechetDistance(late, early), 20.0);
        QCOMPARE(frechetDistance(early, std::vector{50.0}), 250.0);
        QVERIFY(std::isnan(frechetDistance(early, {})));
    }

    void kMeansFindsSeparateGroups()
    {
        RandomStream random({3});
        std::vector<Features> points(300);
        for (std::size_t i = 0; i < points.size(); ++i)
            points[i] = {100.0F * float(i % 3) + float(random.uniform()), 5.0F, 0.0F, 0.0F};
        standardise(points);
        const Clusters clusters = kMeans(points, 3, random);
        for (std::size_t i = 0; i < points.size(); ++i)
            QCOMPARE(clusters.ofPoint[i], clusters.ofPoint[i % 3]);
        QCOMPARE(std::set(clusters.ofPoint.begin(), clusters.ofPoint.end()).size(), 3U);
    }
};

QTEST_GUILESS_MAIN(TestFitting)
#include "test_fitting.moc"
