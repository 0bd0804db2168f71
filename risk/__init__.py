from risk.released.forwarding import install

install()
