"""The classifiers of MATLAB's Classification Learner by their names there, and a few more."""

from ..method import Part, part

CLASSIFIERS: dict[str, Part] = {
    "Linear SVM": part("svm", kernel="linear"),
    "Quadratic SVM": part("svm", kernel="quadratic"),
    "Cubic SVM": part("svm", kernel="cubic"),
    "Fine Gaussian SVM": part("svm", kernel="gaussian", scale="fine"),
    "Medium Gaussian SVM": part("svm", kernel="gaussian", scale="medium"),
    "Coarse Gaussian SVM": part("svm", kernel="gaussian", scale="coarse"),
    "Fine KNN": part("knn", k=1),
    "Medium KNN": part("knn", k=10),
    "Coarse KNN": part("knn", k=100),
    "Cosine KNN": part("knn", distance="cosine"),
    "Cubic KNN": part("knn", distance="cubic"),
    "Weighted KNN": part("knn", weights="squared-inverse"),
    "Complex tree": part("tree", splits=100),
    "Medium tree": part("tree", splits=20),
    "Simple tree": part("tree", splits=4),
    "Boosted trees": part("boosted-trees"),
    "Bagged trees": part("bagged-trees"),
    "Subspace discriminant": part("subspace", learner="discriminant"),
    "Subspace KNN": part("subspace", learner="knn"),
    "Logistic regression": part("logistic"),
    "Shrinkage LDA": part("lda"),
    "Extra trees": part("extra-trees"),
    "Gradient boosting": part("gradient-boosting"),
    "Neural network": part("network"),
    "Blend": part("blend"),
}
