/// A periodic grid, on which a field is found from its sources wave by wave. The members of a team
/// each transform some planes of constant z, and then the waves of some numbers along y.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <functional>
#include <unsupported/Eigen/FFT>
#include <vector>

#include "ferrodrop/core/lattice.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/core/team.hpp"
#include "ferrodrop/summation/periodic/split.hpp"

namespace ferrodrop::detail {

/// From the amplitudes of the sources in one wave to those of the field.
struct WaveMap {
    Index sources, fields;
    bool is_odd;
    std::function<void(const PlaneWave&, const double* from, double* to)> apply;
};

class WaveGrid {
public:
    WaveGrid(const Lattice& lattice, const EwaldSplit& split, const Bump& window, Team team)
        : team_(std::move(team)) {
        const double largest = split.largest_wave_number();
        std::array<std::vector<double>, 3> gains;
        for (int axis = 0; axis < 3; ++axis) {
            const Index points = size_[axis] =
                quick_size(largest * lattice.edge(axis).norm() / pi, axis == 0 ? 4 : 1);
            // Spreading and gathering each multiply a wave by the window's transform.
            const double width = split.window_width();
            for (Index m = 0; m < points; ++m) {
                const double k = pi * width * number(m, axis) / points;
                gains[axis].push_back(std::pow(width * window.waves()(k * k), -2));
            }
        }
        const Index first = first_of(team_.rank, 1);
        lines_.resize((first_of(team_.rank + 1, 1) - first) * half());
        parallel_for(std::ssize(lines_), 64, [&](Index line) {
            const Index x = line % half();
            const Index y = first + line / half();
            for (Index z = 0; z < size_[2]; ++z) {
                const Vec3 k = 2 * pi *
                               (x * lattice.reciprocal(0) + number(y, 1) * lattice.reciprocal(1) +
                                number(z, 2) * lattice.reciprocal(2));
                if (k.norm() < largest) {
                    PlaneWave wave = split.wave(k);
                    const double gain = gains[0][x] * gains[1][y] * gains[2][z] / lattice.volume();
                    wave.laplace *= gain;
                    wave.stokes *= gain;
                    lines_[line].push_back({z, wave});
                }
            }
        });
    }

    Index size(int axis) const { return size_[axis]; }
    /// The first plane of a member, or its first number along y.
    Index first_of(int rank, int axis = 2) const { return size_[axis] * rank / team_.size; }

    /// `fill(z, plane)` adds the sources to an own plane, and `take(z, plane)` gets its field. A
    /// plane has a column for each y and component, with the components of one y together.
    void solve(const WaveMap& map, const std::function<void(Index, Table&)>& fill,
               const std::function<void(Index, const Table&)>& take) const {
        const Index first = first_of(team_.rank);
        const Index planes = first_of(team_.rank + 1) - first;
        Spectra spectra = empty(map.sources, planes, 1);
        parallel_for(planes, 1, [&](Index z) {
            Table plane = Table::Zero(size_[0], size_[1] * map.sources);
            fill(first + z, plane);
            to_waves(plane, rows_of(spectra, z, map.sources), map.sources);
        });
        spectra = team_.send(std::move(spectra));
        spectra = team_.send(along_z(std::move(spectra), map));
        parallel_for(planes, 1, [&](Index z) {
            take(first + z, from_waves(rows_of(spectra, z, map.fields), map.fields));
        });
    }

private:
    using Complex = std::complex<double>;
    using Fft = Eigen::FFT<double>;
    /// What two members exchange has the planes of one and the numbers along y of the other. It is
    /// ordered by z, y, the component and x.
    using Spectra = std::vector<Packet>;

    struct Mode {
        Index z;
        PlaneWave wave;
    };

    /// The next multiple of `step` above `least` with no prime factor above 5.
    static Index quick_size(double least, Index step) {
        for (Index size = (static_cast<Index>(least) / step + 1) * step;; size += step) {
            Index rest = size;
            for (const Index prime : {2, 3, 5}) {
                while (rest % prime == 0) {
                    rest /= prime;
                }
            }
            if (rest == 1 && size > 1) {
                return size;
            }
        }
    }

    static Fft transform() { return {{}, Fft::Flag(Fft::HalfSpectrum | Fft::Unscaled)}; }
    /// The standard lays out a complex number as two doubles.
    static Complex* complex_in(Packet& packet) { return reinterpret_cast<Complex*>(packet.data()); }

    /// The field is real, so the waves with negative numbers along x are implied.
    Index half() const { return size_[0] / 2; }
    Index number(Index m, int axis) const { return 2 * m > size_[axis] ? m - size_[axis] : m; }
    Index count_of(int rank, int axis) const {
        return first_of(rank + 1, axis) - first_of(rank, axis);
    }

    /// For `own` places along one axis, and those of each member along this other one.
    Spectra empty(Index components, Index own, int axis) const {
        Spectra spectra;
        for (int rank = 0; rank < team_.size; ++rank) {
            spectra.emplace_back(2 * own * count_of(rank, axis) * components * half());
        }
        return spectra;
    }

    /// Where each y of an own plane begins.
    std::vector<Complex*> rows_of(Spectra& spectra, Index z, Index components) const {
        std::vector<Complex*> rows;
        for (int rank = 0; rank < team_.size; ++rank) {
            for (Index y = 0; y < count_of(rank, 1); ++y) {
                rows.push_back(complex_in(spectra[rank]) +
                               (z * count_of(rank, 1) + y) * components * half());
            }
        }
        return rows;
    }

    /// Where each z of an own y begins.
    std::vector<Complex*> columns_of(Spectra& spectra, Index y, Index components) const {
        std::vector<Complex*> columns;
        for (int rank = 0; rank < team_.size; ++rank) {
            for (Index z = 0; z < count_of(rank, 2); ++z) {
                columns.push_back(complex_in(spectra[rank]) +
                                  (z * count_of(team_.rank, 1) + y) * components * half());
            }
        }
        return columns;
    }

    /// Transforms each of the first `count` places of the rows along y.
    void along_y(Fft& fft, const std::vector<Complex*>& rows, Index count, bool forward) const {
        std::vector<Complex> line(size_[1]);
        std::vector<Complex> result(size_[1]);
        for (Index k = 0; k < count; ++k) {
            std::ranges::transform(rows, line.begin(), [k](const Complex* row) { return row[k]; });
            if (forward) {
                fft.fwd(result.data(), line.data(), size_[1]);
            } else {
                fft.inv(result.data(), line.data(), size_[1]);
            }
            for (Index y = 0; y < size_[1]; ++y) {
                rows[y][k] = result[y];
            }
        }
    }

    void to_waves(const Table& plane, const std::vector<Complex*>& rows, Index components) const {
        Fft fft = transform();
        std::vector<Complex> line(half() + 1);
        for (Index c = 0; c < plane.cols(); ++c) {
            fft.fwd(line.data(), &plane(0, c), size_[0]);
            std::copy_n(line.data(), half(), rows[c / components] + c % components * half());
        }
        along_y(fft, rows, components * half(), true);
    }

    Table from_waves(const std::vector<Complex*>& rows, Index components) const {
        Fft fft = transform();
        along_y(fft, rows, components * half(), false);
        Table plane(size_[0], size_[1] * components);
        std::vector<Complex> line(half() + 1);
        for (Index c = 0; c < plane.cols(); ++c) {
            std::copy_n(rows[c / components] + c % components * half(), half(), line.data());
            fft.inv(&plane(0, c), line.data(), size_[0]);
        }
        return plane;
    }

    /// From the sources to the field, in the waves along x and y.
    Spectra along_z(Spectra sources, const WaveMap& map) const {
        const Index count = size_[2];
        Spectra fields = empty(map.fields, count_of(team_.rank, 1), 2);
        parallel_for(count_of(team_.rank, 1), 1, [&](Index y) {
            Fft fft = transform();
            const std::vector<Complex*> from = columns_of(sources, y, map.sources);
            const std::vector<Complex*> to = columns_of(fields, y, map.fields);
            std::vector<Complex> line(count);
            std::vector<Complex> given(count * map.sources);
            for (Index x = 0; x < half(); ++x) {
                const std::vector<Mode>& modes = lines_[y * half() + x];
                if (modes.empty()) {
                    continue;
                }
                for (Index c = 0; c < map.sources; ++c) {
                    std::ranges::transform(from, line.begin(),
                                           [&](const Complex* z) { return z[c * half() + x]; });
                    fft.fwd(&given[c * count], line.data(), count);
                }
                const std::vector<Complex> found = answered(modes, given, map);
                for (Index c = 0; c < map.fields; ++c) {
                    fft.inv(line.data(), &found[c * count], count);
                    for (Index z = 0; z < count; ++z) {
                        to[z][c * half() + x] = line[z];
                    }
                }
            }
        });
        return fields;
    }

    /// Both lists have all waves along z for one component after another.
    std::vector<Complex> answered(const std::vector<Mode>& modes,
                                  const std::vector<Complex>& sources, const WaveMap& map) const {
        const Index count = size_[2];
        std::vector<Complex> fields(count * map.fields);
        Table in(map.sources, 2);
        Table out(map.fields, 2);
        for (const auto& [z, wave] : modes) {
            for (Index c = 0; c < map.sources; ++c) {
                in(c, 0) = sources[c * count + z].real();
                in(c, 1) = sources[c * count + z].imag();
            }
            map.apply(wave, &in(0, 0), &out(0, 0));
            map.apply(wave, &in(0, 1), &out(0, 1));
            for (Index c = 0; c < map.fields; ++c) {
                fields[c * count + z] =
                    map.is_odd ? Complex(out(c, 1), -out(c, 0)) : Complex(out(c, 0), out(c, 1));
            }
        }
        return fields;
    }

    Team team_;
    std::array<Index, 3> size_{};
    /// The waves that count, for each own y and each x.
    std::vector<std::vector<Mode>> lines_;
};

}  // namespace ferrodrop::detail
