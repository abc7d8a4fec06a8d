//! Why something cannot be known.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    StorageWrite,
    AddressWrite,
    UnfollowedWrite,
    Held,
    Refused,
    Unwritten,
    NotKept,
    Overtaken,
    Unmappable,
    Foreign,
    NoBuffer,
    Budget,
    UnfollowedBuild,
    BottomLevel,
    NoHandles,
}

impl Unknown {
    pub fn cause(self) -> &'static str {
        match self {
            Self::StorageWrite => "the buffer has storage usage, and shaders may have written it",
            Self::AddressWrite => {
                "a shader that stores through buffer addresses may have written the buffer"
            }
            Self::UnfollowedWrite => {
                "a command whose result raylint cannot follow wrote the memory"
            }
            Self::Held => {
                "the work waits for a host event, or for a timeline value that no submitted work signals"
            }
            Self::Refused => "the submit that would have written it failed",
            Self::Unwritten => "the memory is not host-visible, and no known command has filled it",
            Self::NotKept => "the data of the copy that filled it was not kept",
            Self::Overtaken => "both the host and a transfer command may have written the memory",
            Self::Unmappable => "another part of the memory is mapped, or it cannot be mapped",
            Self::Foreign => "the memory is sparse, external or on several devices",
            Self::NoBuffer => "no live buffer with memory holds these bytes",
            Self::Budget => "large data that changes often is read only now and then",
            Self::UnfollowedBuild => {
                "a top-level structure was deserialized, or built indirectly, on the host, in partitions or with motion"
            }
            Self::BottomLevel => {
                "an instance refers to a bottom-level structure whose geometries are not known"
            }
            Self::NoHandles => "the pipeline or its shader group handles are not known",
        }
    }

    /// `None` where the row's own advice is all there is.
    pub fn fix(self) -> Option<&'static str> {
        match self {
            Self::StorageWrite => Some(
                "If no shader writes this buffer, create it without VK_BUFFER_USAGE_STORAGE_BUFFER_BIT.",
            ),
            Self::Unwritten => Some("Check that the copy into this buffer is submitted first."),
            Self::NotKept => Some("Keep tables and instances in buffers of their own."),
            Self::Unmappable => Some("Map the whole allocation, or unmap it before the submit."),
            _ => None,
        }
    }
}
