"""Where the public datasets are served, and what their files must hash to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RemoteFile:
    name: str
    size: int
    sha256: str
    urls: tuple[str, ...]


def _upf(name: str, size: int, sha256: str, bitstream: str) -> RemoteFile:
    urls = [f"https://repositori.upf.edu/server/api/core/bitstreams/{bitstream}/content"]
    if not name.startswith("Data_"):
        urls.append(f"https://github.com/cesium-ml/cesium-data/raw/main/andrzejak/{name}")
    return RemoteFile(name, size, sha256, tuple(urls))


def _physionet(name: str, size: int, sha256: str) -> RemoteFile:
    return RemoteFile(name, size, sha256, (f"https://physionet.org/files/szdb/1.0.0/{name}",))


FILES: dict[str, tuple[RemoteFile, ...]] = {
    "bonn": (
        _upf(
            "Z.zip",
            578_047,
            "584c7d81a783ef337619574da29fd13f1eecf4ccfdbf18899c8fcde58cd7a0b2",
            "bb2c41b0-6c8b-4c9c-b7c0-62f4f87c9b48",
        ),
        _upf(
            "O.zip",
            625_970,
            "ac9b3ea66b0d1343c28c6979aed23c17e42e52eb55a967d93b6208a43cfb4428",
            "ca3563e5-09bb-4373-84b3-c707e724432a",
        ),
        _upf(
            "N.zip",
            574_452,
            "46ed8a2ccb089f5c6a58d2fa8976b3407c877bc95241f4a4909067e50d91b08b",
            "8b2c6173-2538-41ac-bff9-d569755ade66",
        ),
        _upf(
            "F.zip",
            582_967,
            "081b499ffeeefc660443a4615572543f635f7f8e96a6a754e31cc448f3a3a8ed",
            "91342498-960f-410f-9df8-42f3c4da2b45",
        ),
        _upf(
            "S.zip",
            764_359,
            "6d3880381b687529e2c0651e07368bb32fc1efc84cf69f52c0d6ffd85f86f92b",
            "500b0f1d-aa9b-49c2-abd8-0410acd4b86c",
        ),
    ),
    "bern50": (
        _upf(
            "Data_F_50.zip",
            5_635_975,
            "38f373dad7617212007843e4bee92e777c38e229c7fbba06f86e601719a9b9fa",
            "04fc2325-59da-4a76-a618-8f44ca94b714",
        ),
        _upf(
            "Data_N_50.zip",
            5_610_825,
            "14996f9370c5006a2e4d2f592ef15e4ba5822fdae56fdf3827c99fd55107acbe",
            "8d488245-9129-4a23-b574-11ba2883f626",
        ),
    ),
    "bern": (
        _upf(
            "Data_F_Ind_1_750.zip",
            84_371_800,
            "a30db11e7800fb39be9948a6822e9f4534dd4c84945141c80a98ffaf5e6d8228",
            "5540ac21-18a1-402b-96c7-aff5bb2cf6c5",
        ),
        _upf(
            "Data_F_Ind_751_1500.zip",
            84_474_812,
            "58fd7779a1eeee89edde47b234ed856eac3f08731cc366e388e84c8a0dc3bac9",
            "fb43b95b-1978-4212-b108-cf5cd79f97d3",
        ),
        _upf(
            "Data_F_Ind_1501_2250.zip",
            84_402_222,
            "d690fdd571ca4a2bbba6c34edf9fe7fd769ab9d92f83132985fca1e90e8c9f31",
            "8ef04a94-50ab-4a1b-b751-b94d14ceb286",
        ),
        _upf(
            "Data_F_Ind_2251_3000.zip",
            84_449_829,
            "b4751159fee6adee564e913a90e34b6df7ce320d0e923dff444eec64c5379dab",
            "0d78fecc-f640-4f66-828a-a0a3523f6563",
        ),
        _upf(
            "Data_F_Ind_3001_3750.zip",
            84_445_339,
            "88a3fb4ce72595d38ec6cec437f37b2f67f65baa3b9e48abfb5e34507266afa5",
            "093776be-8029-4993-832e-235dab8a1016",
        ),
        _upf(
            "Data_N_Ind_1_750.zip",
            84_152_401,
            "30e703127260d0e467a93500e5af4cc3d3e7ae6add3e1a2a4613ba39ceff6178",
            "b7ea5b39-1371-44ac-9efa-15d90fe4cffa",
        ),
        _upf(
            "Data_N_Ind_751_1500.zip",
            84_074_558,
            "6a674ba1d88cc3f26a44cfe472d3b11dad882e030f3de0c6d84e62bd9f7daec6",
            "ad3720e5-1384-429f-ac95-a77ffe876669",
        ),
        _upf(
            "Data_N_Ind_1501_2250.zip",
            84_210_916,
            "6165cf1f808fd21d38659579d19df362e31829ba8826a6ce2403ec3f61fce4a0",
            "560640ed-cb31-443a-a8a4-968299a03252",
        ),
        _upf(
            "Data_N_Ind_2251_3000.zip",
            84_030_833,
            "52afeb4a35ae3a27bfcab22d2751f3d3b0da93e7e90a210c26017d731a985867",
            "c5cba854-df35-45f6-a3d7-05f618ab0f3b",
        ),
        _upf(
            "Data_N_Ind_3001_3750.zip",
            84_119_738,
            "73e3a9dace8443e29dcafb3b2cbefb8590db6bb267c728bd16b3097da6b53200",
            "77ba92df-1d28-414a-b0f6-1ce4607e7db4",
        ),
    ),
    "szdb": (
        _physionet(
            "sz01.ari", 16_836, "82c9594fc750c392d952854172b5a8fba1324582bc09299bdb872b69ab96a666"
        ),
        _physionet(
            "sz02.ari", 26_788, "e764e35f91038fa97ae871aafe800ecddf3ef1ec3cc83d62d400e74fa9a38b64"
        ),
        _physionet(
            "sz03.ari", 32_786, "0f78718a2a41336eec270e6cc7bf1d98c05e352d586fdbd493e50c2a61d56161"
        ),
        _physionet(
            "sz04.ari", 12_460, "7bd064ee7efa2507c9701375c8a131472a3241e81e8b9fb73b1be0a054cd9ae5"
        ),
        _physionet(
            "sz05.ari", 16_234, "a99c2fc2804f19aec12bb3b498fc24e7413abd30e0c86763661501bbff59edbc"
        ),
        _physionet(
            "sz06.ari", 25_534, "f2c5a99747faf224459ce6a22fbaa1ff1aa70e314c44e1764d9d3b456471b942"
        ),
        _physionet(
            "sz07.ari", 35_396, "332d04185463fe08689d2d0b58540aef05fa1c640d789f4dcb0cf88ee6b5142c"
        ),
    ),
}
