"""What a result needs to know of its dataset. It holds no samples."""

from dataclasses import dataclass

from .dataset import Dataset
from .transfer import Transfer


@dataclass(frozen=True)
class SecondDataset:
    name: str
    # Under its own names, in the order of the training classes.
    classes: tuple[str, ...]
    # The index of its first recording. Those before are the training data's.
    first: int
    # Its recordings that the training data holds too.
    overlap: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class DatasetInfo:
    name: str
    digest: str
    simulated: bool
    classes: tuple[str, ...]
    class_titles: tuple[str, ...]
    hues: tuple[int, ...]
    recordings: tuple[str, ...]
    subjects: tuple[str | None, ...]
    # Empty in a study of version 1.
    order_digest: str = ""
    test: SecondDataset | None = None

    @classmethod
    def of(cls, dataset: Dataset) -> "DatasetInfo":
        test = None
        if isinstance(dataset, Transfer):
            second = dataset.test
            test = SecondDataset(
                second.name, second.classes, len(dataset.training), dataset.overlap
            )
        return cls(
            name=dataset.name,
            digest=dataset.digest,
            simulated=dataset.simulated,
            classes=dataset.classes,
            class_titles=dataset.class_titles,
            hues=dataset.hues,
            recordings=tuple(recording.name for recording in dataset.recordings),
            subjects=tuple(recording.subject for recording in dataset.recordings),
            order_digest=dataset.order_digest,
            test=test,
        )

    @property
    def title(self) -> str:
        return f"{self.test.name}, after training on {self.name}" if self.test else self.name

    def same_order(self, other: "DatasetInfo") -> bool:
        """Whether an index means the same recording in both."""
        if self.order_digest and other.order_digest:
            return self.order_digest == other.order_digest
        return (self.digest, self.recordings) == (other.digest, other.recordings)
