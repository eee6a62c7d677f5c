# shellcheck shell=bash
# What the scripts share: installing what is missing, and saying so.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

# Installs Debian packages. $1 says what for.
install() {
    local why=$1 sudo=()
    shift
    if ! command -v apt-get >/dev/null; then
        echo "Missing $why. Install your system's equivalent of: $*" >&2
        exit 1
    fi
    echo "Installing $* ($why)" >&2
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Installs the packages after $1 unless there is a command of that name.
need() {
    command -v "$1" >/dev/null || install "the command $1" "${@:2}"
}

# For each LIBRARY:PACKAGE, installs the package unless the library is there.
need_libraries() {
    local pair known
    known=$(PATH="$PATH:/sbin" ldconfig -p)
    for pair in "$@"; do
        [[ $known == *"${pair%:*}"* ]] || install "the library ${pair%:*}" "${pair#*:}"
    done
}

# What winit loads to open a window on X11.
need_x11_libraries() {
    need_libraries libxkbcommon-x11.so.0:libxkbcommon-x11-0 libXcursor.so.1:libxcursor1 \
        libXi.so.6:libxi6 libXrandr.so.2:libxrandr2 libX11-xcb.so.1:libx11-xcb1
}

# A display without a screen, and a way to press its keys.
need_window() {
    need Xvfb xvfb
    need xdotool xdotool
    need_x11_libraries
}

# A second software adapter, which Debian ships with Chromium, and Vulkan's validation layers.
need_other_drivers() {
    [ -e "${FROND_SWIFTSHADER:-/usr/lib/chromium/vk_swiftshader_icd.json}" ] ||
        install "SwiftShader; or set FROND_SWIFTSHADER to its vk_swiftshader_icd.json" chromium-common
    [ -e /usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json ] ||
        install "Vulkan's validation layers" vulkan-validationlayers
}

# Whether there is a cargo that is at least Cargo.toml's rust-version.
has_new_rust() {
    local wanted found
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    found=$(cargo --version 2>/dev/null | cut -d' ' -f2) || true
    [ "$(printf '%s\n' "$wanted" "$found" | sort -t. -k1,1n -k2,2n | head -n1)" = "$wanted" ]
}

# A distribution's cargo may be too old. Then rustup's stable one is used, for these scripts only.
need_rust() {
    need cc gcc libc6-dev
    has_new_rust && return
    export PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    hash -r
    has_new_rust && return
    export RUSTUP_TOOLCHAIN=stable
    has_new_rust && return
    echo "Installing Rust with rustup, since frond needs a newer cargo than there is" >&2
    if command -v rustup >/dev/null; then
        rustup toolchain install stable
        PATH="$(dirname "$(rustup which cargo)"):$PATH"
    else
        need curl curl ca-certificates
        curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y
    fi
    hash -r
    if ! has_new_rust; then
        echo "frond needs the $(grep '^rust-version' Cargo.toml), and could not install it: see https://rustup.rs" >&2
        exit 1
    fi
}

# Installs a software adapter, only if a build with cargo's arguments $@ finds none.
need_adapter() {
    cargo build --locked "$@"
    cargo run --quiet --locked "$@" -- devices >/dev/null 2>&1 ||
        install "a Vulkan driver, since there is no GPU adapter" mesa-vulkan-drivers libvulkan1
}

# Puts Python with the packages of benches/requirements.txt on the path.
need_python() {
    local venv=target/venv
    if ! cmp -s benches/requirements.txt "$venv/requirements.txt"; then
        python3 -c 'import ensurepip' 2>/dev/null || install "Python" python3 python3-venv
        echo "Installing the packages of benches/requirements.txt into $venv" >&2
        python3 -m venv "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check -r benches/requirements.txt
        cp benches/requirements.txt "$venv/"
    fi
    export PATH="$PWD/$venv/bin:$PATH"
}

# Makes sure of a compiler for WebAssembly: rustup's target, or else Debian's sources of the standard library.
need_wasm_target() {
    local target=wasm32-unknown-unknown
    debian_wasm=
    if [ ! -d "$(rustc --print sysroot)/lib/rustlib/$target" ] &&
        ! timeout 300 rustup target add $target >/dev/null 2>&1; then
        debian_wasm=1
        if ! command -v wasm-ld-22 >/dev/null || [ ! -x /usr/bin/cargo ] ||
            [ ! -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]; then
            install "rustup's target $target" rustc-web cargo-web rust-web-src lld-22
        fi
    fi
}

# Runs cargo's command $1 on the window for the browser, after need_wasm_target.
wasm_cargo() {
    local common=(--locked --target wasm32-unknown-unknown --target-dir target/wasm --profile web
        --no-default-features --features window)
    if [ -n "$debian_wasm" ]; then
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
            PATH=/usr/bin:$PATH cargo "$1" -Zbuild-std=std,panic_abort "${common[@]}" "${@:2}"
    else
        cargo "$1" "${common[@]}" "${@:2}"
    fi
}

# Puts on the path the wasm-bindgen of the same version as the crate.
need_wasm_bindgen() {
    local version
    version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
    export PATH="$PWD/target/tools/bin:$PATH"
    if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
        echo "Installing wasm-bindgen $version into target/tools" >&2
        CARGO_PROFILE_DEV_DEBUG=false cargo install --quiet --debug --force --root target/tools \
            --version "$version" --bin wasm-bindgen wasm-bindgen-cli
    fi
}

# Clippy for the compiler that need_wasm_target found.
need_wasm_clippy() {
    [ -z "$debian_wasm" ] || [ -x /usr/bin/cargo-clippy ] || install "clippy for WebAssembly" rust-web-clippy
}
