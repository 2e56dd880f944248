name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest # has Chromium, Firefox, gcc and make
    timeout-minutes: 60
    # Artifacts outlive a failed attempt, and two of one name cannot be deployed. So each is named
    # for the attempt that made it, which need not be the one that publishes it.
    outputs:
      attempt: ${{ steps.attempt.outputs.number }}
    steps:
      - id: attempt
        run: echo "number=$GITHUB_RUN_ATTEMPT" >> "$GITHUB_OUTPUT"
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements*.txt
      - name: Install the Arm compiler, its emulators and WebKit
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends \
            gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm qemu-user \
            webkit2gtk-driver xvfb
      - run: make book
      # Uploaded now, because the tests go on to bundle their own copy of Python.
      - uses: actions/upload-pages-artifact@v5
        with:
          name: github-pages-${{ github.run_attempt }}
          path: _build/html
      - run: make test
      - uses: actions/upload-artifact@v7
        with:
          name: colab-${{ github.run_attempt }}
          path: _build/colab
          if-no-files-found: ignore

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
        with:
          artifact_name: github-pages-${{ needs.test.outputs.attempt }}
      - uses: actions/download-artifact@v8
        with:
          pattern: colab-${{ needs.test.outputs.attempt }}
          merge-multiple: true
      # Colab opens notebooks from a branch. This one holds only the generated copies.
      - if: hashFiles('*.ipynb') != ''
        env:
          TOKEN: ${{ github.token }}
        run: |
          git init -q -b colab
          git add *.ipynb
          git -c user.name=github-actions -c user.email=github-actions@github.com \
            commit -qm "Notebooks for Colab, from $GITHUB_SHA"
          git push -f "https://x-access-token:$TOKEN@github.com/$GITHUB_REPOSITORY" colab
