"""Simulations and trained models, kept between runs."""

from django.db import models


class CachedResult(models.Model):
    """A simulation or a trained model, under the digest of its inputs. Any row may be deleted at any time."""

    key = models.CharField(max_length=100, primary_key=True)
    content = models.BinaryField()
    used_on = models.DateField(db_index=True)

    def __str__(self) -> str:
        return self.key
