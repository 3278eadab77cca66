name: permevo
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
