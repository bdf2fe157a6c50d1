from spack.package import depends_on, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Penstock(CMakePackage):
    """Hydrothermal unit commitment by Lagrangian relaxation, with a proven gap."""

    # Built from a checkout, with `spack dev-build penstock@main`.
    has_code = False
    version("main")
    license("BSD-3-Clause")

    variant("mpi", default=True, description="Spread a solve over MPI ranks")
    variant(
        "dygraphs",
        default="none",
        values=str,
        description="The folder of dygraph.min.js, without which there are no reports",
    )

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("eigen@3.3:3", type="build")
    depends_on("rapidjson", type="build")
    depends_on("tomlplusplus@3:", type="build")
    depends_on("boost@1.65: +program_options")
    depends_on("cbc@2.10:")
    depends_on("cctz")
    depends_on("minizip")
    depends_on("pugixml")
    depends_on("fmt@9:")
    depends_on("hdf5@1.10.2: +hl ~mpi")
    depends_on("mpi", when="+mpi")
    depends_on("suite-sparse")
    depends_on("zlib-api")

    def cmake_args(self) -> list[str]:
        arguments = [
            self.define_from_variant("PENSTOCK_MPI", "mpi"),
            self.define("PENSTOCK_TESTS", False),
            self.define("PENSTOCK_STATIC_DEPENDENCIES", False),
            self.define("CMAKE_UNITY_BUILD", True),
        ]
        if not self.spec.satisfies("dygraphs=none"):
            arguments.append(self.define_from_variant("PENSTOCK_DYGRAPHS_DIR", "dygraphs"))
        return arguments
