import raysca


class Walk(raysca.Algorithm):
    def generation(self, s):
        yield s.clip(s.best.x + s.rng.standard_normal(s.x.shape))
