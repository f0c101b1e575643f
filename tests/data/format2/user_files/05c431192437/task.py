from model import CENTRE

bounds = [(-5, 5)] * 2


def objective(x):
    return ((x - CENTRE) ** 2).sum()
