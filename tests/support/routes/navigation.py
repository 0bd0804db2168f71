ROUTES = []


def ids_in(cast):
    return {}
