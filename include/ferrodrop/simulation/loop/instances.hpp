/// The instances of templates that the compiled library holds for each of its meshes.
#pragma once

#include "ferrodrop/maintenance/keep_volume.hpp"
#include "ferrodrop/maintenance/stop_at_contact.hpp"
#include "ferrodrop/physics/flow/stokes_flow.hpp"
#include "ferrodrop/physics/loads/buoyancy.hpp"
#include "ferrodrop/physics/loads/surface_tension.hpp"
#include "ferrodrop/physics/magnetic/magnetic_load.hpp"
#include "ferrodrop/physics/magnetic/tip_cutoff.hpp"
#include "ferrodrop/simulation/simulation.hpp"

#ifdef FERRODROP_COMPILED
// Clang exports a member template only if its class is exported. GCC needs no such instance, and
// would warn if the class had been used already.
#define FERRODROP_EXPORTED_CLASSES                            \
    FERRODROP_INSTANCE struct FERRODROP_API Magnetostatics<>; \
    FERRODROP_INSTANCE class FERRODROP_API MagneticLoad<>;    \
    FERRODROP_INSTANCE class FERRODROP_API StokesFlow<>;
#ifdef __clang__
namespace ferrodrop {
FERRODROP_EXPORTED_CLASSES
}  // namespace ferrodrop
#endif
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FERRODROP_LAYER(name, M, K) \
    FERRODROP_INSTANCE FERRODROP_API Layer name(const M&, const K&, const DefaultSum&);
#define FERRODROP_LOAD(L, M) \
    FERRODROP_INSTANCE FERRODROP_API void L::add_to(Forcing&, const M&, double, WarmStarts&) const;
#define FERRODROP_POLICY(P, M) \
    FERRODROP_INSTANCE FERRODROP_API M P::operator()(const M&, Upkeep&) const;

#define FERRODROP_PHYSICS_FOR(M)                                                              \
    FERRODROP_LAYER(single_layer, M, Monopole)                                                \
    FERRODROP_LAYER(single_layer, M, Stokeslet)                                               \
    FERRODROP_LAYER(subtracted_layer, M, Dipole)                                              \
    FERRODROP_LAYER(subtracted_layer, M, NormalStokeslet)                                     \
    FERRODROP_LAYER(subtracted_layer, M, Stresslet)                                           \
    FERRODROP_LAYER(adjoint_double_layer, M, Dipole)                                          \
    FERRODROP_LOAD(SurfaceTension, M)                                                         \
    FERRODROP_LOAD(MagneticLoad<>, M)                                                         \
    FERRODROP_LOAD(TipCutoff, M)                                                              \
    FERRODROP_LOAD(Buoyancy, M)                                                               \
    FERRODROP_POLICY(KeepVolume, M)                                                           \
    FERRODROP_POLICY(StopAtContact, M)                                                        \
    FERRODROP_INSTANCE FERRODROP_API SurfaceField Magnetostatics<>::solve(                    \
        const M&, const PerDrop&, const AppliedField&, WarmStarts&, const LinearMap&) const;  \
    FERRODROP_INSTANCE FERRODROP_API AppliedField applied_field(const M&, const AnyField&,    \
                                                                double);                      \
    FERRODROP_INSTANCE FERRODROP_API Vectors StokesFlow<>::velocity(const M&, const Forcing&, \
                                                                    WarmStarts&) const;
#define FERRODROP_LOOP_FOR(M, S)                                                           \
    FERRODROP_INSTANCE class FERRODROP_API Simulation<M>;                                  \
    FERRODROP_INSTANCE FERRODROP_API Simulation<M>::Simulation(const Start&, const Fluid&, \
                                                               const AnyField&, const S&);
#define FERRODROP_INSTANCES_FOR(M, S) FERRODROP_PHYSICS_FOR(M) FERRODROP_LOOP_FOR(M, S)
// NOLINTEND(bugprone-macro-parentheses)
#else
#define FERRODROP_INSTANCES_FOR(M, S)
#endif
