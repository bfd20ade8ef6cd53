packages:
  - packages/*
  - apps/*
  - tooling/*

# Its binaries come prebuilt in optional packages.
ignoredBuiltDependencies:
  - koffi
