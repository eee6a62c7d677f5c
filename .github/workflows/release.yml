# On a tag such as v0.2.0: binaries, wheels and the site, attached to a draft release.
# This workflow has not been run.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  binaries:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, name: linux-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
          - { os: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo build --locked --release
      # Windows has a software adapter of its own, and macOS's runners a virtual GPU.
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y mesa-vulkan-drivers libvulkan1
      - name: Render a flame
        run: |
          target/release/frond convert lantern -o lantern.flame
          target/release/frond render lantern.flame --size 96x64 --samples 1e6 --json -o lantern.png > facts.json
          jq -e '.error > 0 and .error < 0.5' facts.json
      - run: scripts/notices > LICENSE-THIRD-PARTY
      - run: |
          name=frond-$GITHUB_REF_NAME-${{ matrix.name }}
          mkdir dist "$name"
          cp target/release/frond${{ matrix.suffix }} README.md LICENSE-* "$name"
          tar czf "dist/$name.tar.gz" "$name"
      - uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.name }}
          path: dist

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - shell: bash
        run: rustup update stable && scripts/notices > LICENSE-THIRD-PARTY
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist ${{ matrix.os == 'ubuntu-latest' && '--sdist' || '' }}
          manylinux: 2_28
      - shell: bash
        run: |
          pip install dist/*.whl
          python -c "import frond; print(frond.info(frond.Scene('lantern')))"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  site:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: scripts/web --build
      - run: mkdir dist && tar czf "dist/frond-$GITHUB_REF_NAME-site.tar.gz" -C web/dist .
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: dist

  release:
    needs: [binaries, wheels, site]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
